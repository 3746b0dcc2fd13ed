// Tells which source files have other contents than before.
import { once } from 'node:events';
import type { Stats } from 'node:fs';
import { basename } from 'node:path';
import { type FSWatcher, watch } from 'chokidar';
import { Cache } from '../compile/cache/cache.js';
import {
  hashIfFile,
  isHeaderName,
  isSourceName,
  NOT_SOURCES,
} from '../project/ava/source-files.js';

const OTHER_SOURCE = /\.([cm]?[jt]s|vlt|c|cc|[ch]pp|cxx)$|^(package|tsconfig)\.json$/;
/** An editor may save in several steps, and chokidar drops events for 50 ms after one. */
const QUIET_MS = 60;

/** No data files, since tests write those, and each run would start the next. */
const isSource = (name: string): boolean =>
  isSourceName(name) || isHeaderName(name) || OTHER_SOURCE.test(name);

export interface Change {
  readonly path: string;
  /** The file is neither new nor gone. */
  readonly isEdit: boolean;
}

export interface SourceListener {
  onChanges(changes: readonly Change[]): void;
  onError(error: Error): void;
}

function watcherOf(roots: readonly string[]): FSWatcher {
  const cache = new Cache().root;
  const ignored = (path: string, stats?: Stats): boolean => {
    if (roots.includes(path)) return false;
    const name = basename(path);
    if (path === cache || NOT_SOURCES.test(name)) return true;
    if (!stats || stats.isDirectory() || stats.isSymbolicLink()) return false;
    // Reading a FIFO or a device might never end.
    return !(stats.isFile() && isSource(name));
  };
  return watch([...roots], { ignored, atomic: false, ignorePermissionErrors: true });
}

/** `roots` are absolute paths of folders, and of files of any kind. Gives the function that stops it. */
export async function watchSources(roots: readonly string[], listener: SourceListener) {
  const hashes = new Map<string, string | null>();
  const touched = new Set<string>();
  const takeChanges = (): Change[] => {
    const changes = [...touched].flatMap((path) => {
      const [before, now] = [hashes.get(path) ?? null, hashIfFile(path)];
      hashes.set(path, now);
      return before === now ? [] : [{ path, isEdit: before !== null && now !== null }];
    });
    touched.clear();
    return changes;
  };

  const watcher = watcherOf(roots);
  watcher.on('error', (error) => listener.onError(error as Error));
  watcher.on('add', (path) => touched.add(path));
  await once(watcher, 'ready').catch(() => {});
  takeChanges();
  const quiet = setTimeout(() => {
    const changes = takeChanges();
    if (changes.length > 0) listener.onChanges(changes);
  }, QUIET_MS);
  for (const event of ['add', 'change', 'unlink'] as const) {
    watcher.on(event, (path: string) => {
      touched.add(path);
      quiet.refresh();
    });
  }
  return (): Promise<void> => {
    clearTimeout(quiet);
    return watcher.close();
  };
}
