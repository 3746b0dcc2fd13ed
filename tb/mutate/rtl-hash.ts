import { resolve } from 'node:path';
import { type CoreChoice, fileListOf } from '../canfd/core-build.js';
import { hashFile, hashOf } from '../compile/cache.js';
import { expandSources } from '../compile/file-list.js';

export function rtlHashOf(core: Pick<CoreChoice, 'rtl'>): string {
  return hashOf(expandSources([resolve(fileListOf(core))]).files.map(hashFile));
}
