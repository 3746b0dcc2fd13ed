import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import {
  access,
  constants,
  mkdir,
  mkdtemp,
  readdir,
  rename,
  rm,
  stat,
  writeFile,
} from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { isDiskFull } from '../../base/disk-full.js';
import { orUndefined } from '../../base/file-error.js';
import { withoutExitHandlers } from '../../sim/on-exit.js';
import { CompileError } from '../errors.js';

/** A lock that has not been refreshed for this long belongs to a killed build. */
const STALE_LOCK_MS = 5000;
const ABANDONED_MS = 24 * 3600 * 1000;

export function hashOf(value: unknown): string {
  const data = value instanceof Uint8Array ? value : JSON.stringify(value);
  return createHash('sha256').update(data).digest('hex').slice(0, 32);
}

/** Null for a file that cannot be read. */
export function hashFile(path: string): string | null {
  return orUndefined(() => hashOf(readFileSync(path))) ?? null;
}

/** Folders that appear whole or not at all, and never change afterwards. */
export class Cache {
  readonly root = resolve(process.env.CANBENCH_CACHE || 'build/cache');

  /** Lends `job` an empty folder on the cache's file system. */
  async withScratch<T>(job: (folder: string) => Promise<T>): Promise<T> {
    const parent = await this.makeFolder(join(this.root, 'scratch'));
    for (const name of await readdir(parent)) {
      const { mtimeMs } = await stat(join(parent, name)).catch(() => ({ mtimeMs: Infinity }));
      if (Date.now() - mtimeMs > ABANDONED_MS) await removeFolder(join(parent, name));
    }
    const scratch = await mkdtemp(join(parent, 'build-')).catch((error) => this.refuse(error));
    try {
      return await job(scratch);
    } catch (error) {
      throw this.fullDisk(error, scratch) ?? error;
    } finally {
      await removeFolder(scratch);
    }
  }

  /** Moves a finished folder into place. If another build got there first, its entry stays. */
  async publish(folder: string, entry: string): Promise<void> {
    await this.makeFolder(dirname(entry));
    await rename(folder, entry).catch((error) => existsSync(entry) || this.refuse(error));
  }

  /** The path of a file with this text, for a source that is generated. */
  async keepText(name: string, text: string): Promise<string> {
    const entry = join(this.root, 'sources', hashOf([name, text]));
    if (!existsSync(entry)) {
      await this.withScratch(async (scratch) => {
        await writeFile(join(scratch, name), text);
        await this.publish(scratch, entry);
      });
    }
    return join(entry, name);
  }

  /** The path of a file with what a tool printed when it failed. */
  keepLog(text: string): Promise<string> {
    const entry = join(this.root, 'logs', `${hashOf(text)}.log`);
    return this.keepFile(entry, (path) => writeFile(path, text));
  }

  /** Gives `entry`, a file that `make` writes at `path` unless it is there already. */
  async keepFile(
    entry: string,
    make: (path: string, scratch: string) => Promise<void>,
  ): Promise<string> {
    if (existsSync(entry)) return entry;
    await this.withLock(basename(entry), async () => {
      if (existsSync(entry)) return;
      await this.withScratch(async (scratch) => {
        const path = join(scratch, basename(entry));
        await make(path, scratch);
        await this.publish(path, entry);
      });
    });
    return entry;
  }

  /** Spares two processes the same work. Entries are safe without it, so it may be lost. */
  async withLock<T>(key: string, job: () => Promise<T>): Promise<T> {
    // Loaded late, since a cache hit has no use for it. Its signal handlers would keep Ctrl-C from
    // ending an endless RTL loop, and a lock that is left behind goes stale by itself.
    const { lock }: typeof import('proper-lockfile') = withoutExitHandlers(() =>
      createRequire(import.meta.url)('proper-lockfile'),
    );
    const release = await lock(join(await this.makeFolder(join(this.root, 'locks')), key), {
      realpath: false,
      stale: STALE_LOCK_MS,
      retries: { retries: 6000, factor: 1, minTimeout: 100 },
      onCompromised: () => {},
    }).catch(() => undefined);
    try {
      return await job();
    } finally {
      await release?.().catch(() => {});
    }
  }

  /** Verilator does not notice that it writes half a file, so any error may come of a full disk. */
  private fullDisk(error: unknown, scratch: string): CompileError | undefined {
    const isSaid = /ENOSPC|EDQUOT|No space left on device|Disk quota exceeded/.test(`${error}`);
    if (isDiskFull(scratch)) return this.refusal('the disk is full');
    if (!isSaid || `${error}`.includes('disk is full')) return undefined;
    const places = `${this.root}, or that of the compiler's temporary files in ${tmpdir()}`;
    return new CompileError(`cannot build: the disk is full. It is that of ${places}.`);
  }

  private async makeFolder(path: string): Promise<string> {
    try {
      await mkdir(path, { recursive: true });
      await access(path, constants.W_OK);
      return path;
    } catch (error) {
      return this.refuse(error as Error);
    }
  }

  private refuse({ code, message }: NodeJS.ErrnoException): never {
    throw this.refusal(code === 'ENOSPC' ? 'the disk is full' : message);
  }

  private refusal(cause: string): CompileError {
    const advice = 'Set CANBENCH_CACHE to a folder that can be written';
    return new CompileError(`cannot use the build cache ${this.root}: ${cause}. ${advice}.`);
  }
}

export function removeFolder(path: string): Promise<void> {
  return rm(path, { recursive: true, force: true });
}
