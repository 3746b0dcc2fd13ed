import { statSync } from 'node:fs';
import { type Input, openInput } from '../input.js';
import { MAX_COPIED_BYTES, Spool } from '../seekable.js';
import { TrafficError } from '../traffic-error.js';

const CHUNK_SIZE = 1 << 16;

/** An input that can be read several times. A file is opened again; a pipe is copied as it is read. */
export class Rereadable {
  readonly name: string;
  readonly head: Uint8Array;
  /** Undefined for a pipe. */
  private readonly path: string | undefined;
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
    this.head = input.head;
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
      if (!this.isLastReading) this.keep(chunk);
      yield chunk;
    }
  }

  private keep(chunk: Uint8Array): void {
    this.spool ??= new Spool(this.name);
    this.spool.append(chunk);
    if (this.spool.size <= MAX_COPIED_BYTES) return;
    const limit = `${MAX_COPIED_BYTES / 2 ** 30} GiB`;
    this.fault = new TrafficError(`${this.name} is larger than ${limit}; give it as a file`);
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
