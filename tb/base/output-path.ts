import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { accessing, fileError } from './file-error.js';

/** Node's recursive mkdir reports a read-only parent as a missing one, or never returns. */
function makeFolder(folder: string): void {
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return;
  if (!existsSync(dirname(folder))) makeFolder(dirname(folder));
  try {
    mkdirSync(folder);
  } catch (cause) {
    // File systems such as /proc say that a file they will not make does not exist.
    if (Object(cause).code === 'ENOENT') throw { code: 'EROFS' };
    // Another process may just have made it.
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) throw cause;
  }
}

/** Finds out before a long run, not after it, that its results have nowhere to go. */
export function prepareFolder(folder: string): void {
  accessing('write', folder, () => {
    makeFolder(folder);
    accessSync(folder, constants.W_OK);
  });
}

export function prepareFile(path: string): void {
  prepareFolder(dirname(path));
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    throw fileError('write', path, { code: 'EISDIR' });
  }
}

/** Leaves the old file as it was if the write is cut short. */
export function writeWhole(path: string, text: string): void {
  prepareFile(path);
  const draft = join(dirname(path), `.draft.${process.pid}`);
  try {
    writeFileSync(draft, text);
    renameSync(draft, path);
  } catch (cause) {
    rmSync(draft, { force: true });
    throw fileError('write', path, cause);
  }
}

export function removeFiles(folder: string, names: readonly string[]): void {
  for (const path of names.map((name) => join(folder, name))) {
    accessing('write', path, () => rmSync(path, { force: true }));
  }
}

export function isSameFolder(one: string, other: string): boolean {
  return existsSync(one) && existsSync(other) && realpathSync(one) === realpathSync(other);
}
