import {
  closeSync,
  fstatSync,
  mkdtempSync,
  openSync,
  readSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Input } from './input.js';
import { onFile, TrafficError } from './traffic-error.js';

/** Of an input that has to be copied, because it is gzipped or comes through a pipe. */
export const MAX_COPIED_BYTES = 2 ** 32;

/** Bytes that can be read in any order. */
export interface Seekable {
  readonly size: number;
  /** Gives fewer bytes at the end. */
  read(start: number, length: number): Buffer;
  close(): void;
}

function readAt(file: number, name: string, start: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafe(length);
  return onFile('read', name, () => buffer.subarray(0, readSync(file, buffer, 0, length, start)));
}

/** A temporary file without a name, so that nothing is left of it however the process ends. */
export class Spool implements Seekable {
  size = 0;
  private readonly file: number;
  private readonly title: string;

  constructor(private readonly name: string) {
    this.title = `a copy of ${name} in ${tmpdir()}`;
    this.file = onFile('write', this.title, () => {
      const folder = mkdtempSync(join(tmpdir(), 'canbench-'));
      const file = openSync(join(folder, 'spool'), 'w+');
      rmSync(folder, { recursive: true });
      return file;
    });
  }

  append(chunk: Uint8Array): void {
    onFile('write', this.title, () => writeFileSync(this.file, chunk));
    this.size += chunk.length;
  }

  read(start: number, length: number): Buffer {
    return readAt(this.file, this.name, start, length);
  }

  close(): void {
    closeSync(this.file);
  }
}

function inPlace(path: string): Seekable {
  const file = openSync(path, 'r');
  return {
    size: fstatSync(file).size,
    read: (start, length) => readAt(file, path, start, length),
    close: () => closeSync(file),
  };
}

/** For formats that point back and forth. A plain file is read in place, and all else is copied. */
export async function seekable(input: Input): Promise<Seekable> {
  const path = input.plainPath;
  if (path !== undefined) return onFile('read', path, () => inPlace(path));
  const spool = new Spool(input.name);
  try {
    for await (const chunk of input.chunks()) {
      spool.append(chunk);
      if (spool.size <= MAX_COPIED_BYTES) continue;
      throw new TrafficError(
        `${input.name} is larger than ${MAX_COPIED_BYTES / 2 ** 30} GiB; give it as a plain file`,
      );
    }
    return spool;
  } catch (error) {
    spool.close();
    throw error;
  }
}
