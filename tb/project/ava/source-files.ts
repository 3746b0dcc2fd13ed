// Which files of a project are its sources.
import { type Dirent, readdirSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { orUndefined } from '../../base/file-error.js';
import { hashFile, hashOf } from '../../compile/cache/cache.js';
import { isListName } from '../../compile/file-list.js';

export const VERILOG = /\.(s?v|vlog|verilog)$/i;
const HEADER = /\.(s?vh|svi|h|inc)$/i;
const TEST_CODE = /\.([cm]?[jt]sx?|snap)$/;
export const NOT_SOURCES = /^(\..*|node_modules|build|dist|obj_dir.*|sim_build.*|venv)$/;
export const CONFIG_NAMES = ['ts', 'mts', 'js', 'mjs'].map((end) => `canbench.config.${end}`);

export const isSourceName = (path: string): boolean => VERILOG.test(path) || isListName(path);
export const isHeaderName = (path: string): boolean => HEADER.test(path);

/** Null for what is not an ordinary file: reading a FIFO might never end. */
export function hashIfFile(path: string): string | null {
  return orUndefined(() => statSync(path))?.isFile() ? hashFile(path) : null;
}

export function hashesOf(paths: readonly string[]): [path: string, hash: string][] {
  return paths.flatMap((path) => {
    const hash = hashIfFile(path);
    return hash === null ? [] : [[path, hash]];
  });
}

/** No test can have read what is in an unreadable folder either. */
function entriesOf(folder: string): Dirent[] {
  return orUndefined(() => readdirSync(folder, { withFileTypes: true })) ?? [];
}

/** By the path from `root`, in order. */
function hashesIn(root: string, isWanted: (name: string) => boolean): Record<string, string> {
  const files: string[] = [];
  const folders = [root];
  for (const folder of folders) {
    for (const entry of entriesOf(folder).filter(({ name }) => !NOT_SOURCES.test(name))) {
      if (entry.isDirectory()) folders.push(join(folder, entry.name));
      else if (isWanted(entry.name)) files.push(join(folder, entry.name));
    }
  }
  return Object.fromEntries(
    hashesOf(files.sort()).map(([path, hash]) => [relative(root, path), hash]),
  );
}

/** The configuration is left out, so that a waiver or a requirement can be added at any time. */
export function testCodeIn(folder: string): Record<string, string> {
  return hashesIn(folder, (name) => TEST_CODE.test(name) && !CONFIG_NAMES.includes(name));
}

export function hashOfVerilog(folder: string): string {
  return hashOf(hashesIn(folder, (name) => isSourceName(name) || isHeaderName(name)));
}
