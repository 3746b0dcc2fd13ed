// Verilator's writers of FST ignore errors, so the file is checked before and after them.
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';
import { isDiskFull } from '../base/disk-full.js';
import { describeFileError } from '../base/file-error.js';
import { WavesError } from './errors.js';

/** The types of the block that lists the signals, which is written last. */
const HIERARCHY_BLOCKS = [4, 6, 7];

/** Tries the file, and gives its absolute path. */
export function prepareWaves(path: string): string {
  try {
    mkdirSync(dirname(path), { recursive: true });
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats?.isFIFO()) writeFileSync(path, '\0');
    // The writer seeks, and begins by removing what has its name.
    if (stats?.isFile() === false) throw new Error('it is not a plain file');
    return resolve(path);
  } catch (error) {
    throw new WavesError(describeFileError('write', `waves to ${path}`, error));
  }
}

/** An FST file is a chain of blocks, each with a type and a length. */
function isWhole(path: string): boolean {
  const { size } = statSync(path);
  const head = Buffer.alloc(9);
  let [position, hasHierarchy] = [0, false];
  const fd = openSync(path, 'r');
  while (position < size && readSync(fd, head, 0, head.length, position) === head.length) {
    const length = Number(head.readBigUInt64BE(1));
    if (length === 0) break;
    hasHierarchy ||= HIERARCHY_BLOCKS.includes(head[0]);
    position += 1 + length;
  }
  closeSync(fd);
  return hasHierarchy && position === size;
}

/** What went wrong with a wave file that has been closed, if anything did. */
export function wavesError(path: string): WavesError | undefined {
  // The test itself may have removed the file.
  if (!existsSync(path) || isWhole(path)) return undefined;
  // The older writer also keeps temporary files.
  const full = [dirname(path), '/tmp'].find(isDiskFull);
  const cause = full ? `the disk of ${full} is full` : 'the disk or a quota may have been full';
  return new WavesError(`the waves in ${path} are cut off: ${cause}`);
}
