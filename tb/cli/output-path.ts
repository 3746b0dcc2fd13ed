import { accessSync, constants, mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileError } from '../base/file-error.js';

/** Finds out before a long run, not after it, that its results have nowhere to go. */
export function prepareFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (cause) {
    throw fileError('write', folder, cause);
  }
}

export function prepareFile(path: string): void {
  prepareFolder(dirname(path));
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    throw fileError('write', path, { code: 'EISDIR' });
  }
}
