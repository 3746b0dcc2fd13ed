import { readFileSync } from 'node:fs';
import { decodeText } from './decode.js';
import { orUndefined } from './file-error.js';

/** Empty if there is none: a `line directive or a source map may name a file that is not here. */
export function sourceLine(path: string, line: number): string {
  return orUndefined(() => decodeText(readFileSync(path)).split('\n')[line - 1].trim()) ?? '';
}
