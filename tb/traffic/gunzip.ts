import { createGunzip, type Gunzip } from 'node:zlib';
import { TrafficError } from './traffic-error.js';

/** Unpacks piece by piece. Of a stream that ends early it gives all there is, then calls `onCutOff`. */
export async function* gunzip(
  packed: AsyncIterable<Uint8Array>,
  name: string,
  onCutOff: () => void,
): AsyncGenerator<Uint8Array> {
  const stream = createGunzip({ chunkSize: 1 << 16 });
  feed(packed, stream).catch((error) => stream.destroy(error));
  try {
    yield* stream;
  } catch (cause) {
    if (cause instanceof TrafficError) throw cause;
    // The iterator of a failed stream leaves its last output unread.
    for (let rest = stream.read(); rest !== null; rest = stream.read()) yield rest;
    const { code, message } = cause as NodeJS.ErrnoException;
    if (code !== 'Z_BUF_ERROR') {
      throw new TrafficError(`${name}: the gzip data is damaged (${message})`, { cause });
    }
    onCutOff();
  }
}

/** Unlike `pipe`, it ends only when the last write is done; zlib would drop that write's output. */
async function feed(packed: AsyncIterable<Uint8Array>, stream: Gunzip): Promise<void> {
  for await (const chunk of packed) {
    await new Promise((resolve) => stream.write(chunk, resolve));
    if (stream.destroyed) return;
  }
  stream.end();
}
