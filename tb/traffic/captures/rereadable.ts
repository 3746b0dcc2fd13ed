import {
  closeSync,
  mkdtempSync,
  openSync,
  readSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Input, openInput } from '../input.js';
import { fileError } from '../traffic-error.js';

const CHUNK_SIZE = 1 << 16;

/** A temporary file without a name, so that nothing is left of it however the process ends. */
export class Spool {
  size = 0;
  private readonly file: number;

  constructor(private readonly name: string) {
    this.file = this.writing(() => {
      const folder = mkdtempSync(join(tmpdir(), 'canbench-'));
      const file = openSync(join(folder, 'spool'), 'w+');
      rmSync(folder, { recursive: true });
      return file;
    });
  }

  append(chunk: Uint8Array): void {
    this.writing(() => writeFileSync(this.file, chunk));
    this.size += chunk.length;
  }

  read(start: number, length: number): Uint8Array {
    return readAt(this.file, start, length);
  }

  close(): void {
    closeSync(this.file);
  }

  private writing<T>(work: () => T): T {
    try {
      return work();
    } catch (cause) {
      throw fileError('write', `a copy of ${this.name} in ${tmpdir()}`, cause);
    }
  }
}

export function readAt(file: number, start: number, length: number): Uint8Array {
  const buffer = Buffer.allocUnsafe(length);
  return buffer.subarray(0, readSync(file, buffer, 0, length, start));
}

/** An input that can be read several times. A file is opened again; a pipe is copied as it is read. */
export class Rereadable {
  readonly name: string;
  /** Undefined for a pipe. */
  readonly path: string | undefined;
  /** Set before the last reading, which need not be copied. */
  isLastReading = false;
  private spool: Spool | undefined;
  private rest: AsyncIterator<Uint8Array> | undefined;
  private fault: unknown;

  constructor(
    private readonly input: Input,
    path: string,
  ) {
    this.name = input.name;
    this.path =
      path !== '-' && statSync(path, { throwIfNoEntry: false })?.isFile() ? path : undefined;
  }

  async open(): Promise<Input> {
    if (this.path !== undefined) return openInput(this.path);
    const { input } = this;
    return {
      name: input.name,
      head: input.head,
      get isCutOff() {
        return input.isCutOff;
      },
      chunks: () => this.chunks(),
      close() {},
    };
  }

  close(): void {
    this.input.close();
    this.spool?.close();
    this.spool = undefined;
  }

  private async *chunks(): AsyncGenerator<Uint8Array> {
    for (let at = 0; this.spool && at < this.spool.size; at += CHUNK_SIZE) {
      yield this.spool.read(at, CHUNK_SIZE);
    }
    for (let chunk = await this.next(); chunk; chunk = await this.next()) {
      if (!this.isLastReading) {
        this.spool ??= new Spool(this.name);
        this.spool.append(chunk);
      }
      yield chunk;
    }
  }

  /** A fault of the pipe is kept, so that every reading meets it at the same place. */
  private async next(): Promise<Uint8Array | undefined> {
    if (this.fault) throw this.fault;
    this.rest ??= this.input.chunks()[Symbol.asyncIterator]();
    try {
      return (await this.rest.next()).value;
    } catch (error) {
      this.fault = error;
      throw error;
    }
  }
}
