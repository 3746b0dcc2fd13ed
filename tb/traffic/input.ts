import { createReadStream, fstatSync, statSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { gunzip } from './gunzip.js';
import { startsWith } from './magic.js';
import { onFile, trafficFileError } from './traffic-error.js';

/** A format must show within this many bytes. */
export const HEAD_SIZE = 1 << 16;
/** How long a pipe must be silent before its format is judged from a short head. */
const PAUSE_MS = 200;

/** A file or standard input, unpacked if it is gzipped. */
export interface Input {
  /** The path, or "standard input". */
  readonly name: string;
  /** The path, if it is that of a regular file that is not gzipped. */
  readonly plainPath?: string;
  /** The first bytes, at most `HEAD_SIZE`. */
  readonly head: Uint8Array;
  /** Whether a gzip stream ended early. Known once `chunks` has ended. */
  readonly isCutOff: boolean;
  /** All bytes from the start. It can be called once, and closes the input when it ends. */
  chunks(): AsyncIterable<Uint8Array>;
  close(): void;
}

export type InputHead = Pick<Input, 'name' | 'head'>;

/**
 * Opens a path, or standard input for "-". A live pipe may take long to fill the head, so when it
 * pauses, `isKnown` is asked whether what has come is enough to tell the format.
 */
export async function openInput(
  path: string,
  isKnown: (start: InputHead) => boolean = () => false,
): Promise<Input> {
  const name = path === '-' ? 'standard input' : path;
  const stream = onFile('read', name, () => openStream(path));
  const close = () => void stream.destroy();
  let isCutOff = false;
  try {
    const raw = await peek(chunksOf(stream, name), 2);
    const onCutOff = () => {
      isCutOff = true;
    };
    const isGzip = startsWith(raw.head, '\x1f\x8b');
    const source = isGzip ? gunzip(raw.chunks, name, onCutOff) : raw.chunks;
    const { head, chunks } = await peek(source, HEAD_SIZE, (head) => isKnown({ name, head }));
    const isPlain = path !== '-' && !isGzip && statSync(path, { throwIfNoEntry: false })?.isFile();
    return {
      name,
      plainPath: isPlain ? path : undefined,
      head,
      get isCutOff() {
        return isCutOff;
      },
      async *chunks() {
        try {
          yield* chunks;
        } finally {
          close();
        }
      },
      close,
    };
  } catch (error) {
    close();
    throw error;
  }
}

function openStream(path: string): Readable {
  if (path !== '-') return createReadStream(path);
  // Node presents a folder on standard input as an empty stream.
  return fstatSync(0).isDirectory() ? createReadStream('', { fd: 0 }) : process.stdin;
}

async function* chunksOf(stream: Readable, name: string): AsyncGenerator<Uint8Array> {
  try {
    yield* stream;
  } catch (cause) {
    throw trafficFileError('read', name, cause);
  }
}

/** Reads `size` bytes ahead. `chunks` gives them again, and then the rest. */
async function peek(
  source: AsyncGenerator<Uint8Array>,
  size: number,
  isEnough?: (head: Uint8Array) => boolean,
): Promise<{ head: Uint8Array; chunks: AsyncGenerator<Uint8Array> }> {
  const taken: Uint8Array[] = [];
  let length = 0;
  let pending: Promise<IteratorResult<Uint8Array>> | undefined;
  const head = () => Buffer.concat(taken, Math.min(length, size));
  while (length < size) {
    pending = source.next();
    if (isEnough && length > 0 && (await pauses(pending)) && isEnough(head())) break;
    const next = await pending;
    pending = undefined;
    if (next.done) break;
    taken.push(next.value);
    length += next.value.length;
  }
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield* taken.splice(0);
    const next = await pending;
    if (next && !next.done) yield next.value;
    yield* source;
  }
  return { head: head(), chunks: chunks() };
}

function pauses(pending: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, PAUSE_MS, true);
    const arrived = () => {
      clearTimeout(timer);
      resolve(false);
    };
    pending.then(arrived, arrived);
  });
}
