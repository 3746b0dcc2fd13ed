import { createReadStream } from 'node:fs';
import { fileError, TrafficError } from './traffic-error.js';

export const MAX_LINE_LENGTH = 1 << 20;

/** UTF-16 shows in its mark or, since every format here starts in ASCII, in a zero byte. */
function detectEncoding([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}

async function* readText(path: string): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  try {
    for await (const chunk of createReadStream(path)) {
      decoder ??= new TextDecoder(detectEncoding(chunk));
      yield decoder.decode(chunk, { stream: true });
    }
  } catch (cause) {
    throw fileError('read', path, cause);
  }
}

/**
 * Streams a text file as batches of lines, whatever its line ends and byte-order mark. Letters of a
 * legacy code page become U+FFFD, which is harmless: only comments hold them.
 */
export async function* readLines(path: string): AsyncGenerator<string[]> {
  let rest = '';
  let count = 0;
  for await (const text of readText(path)) {
    // A CR at the end of a chunk may be half of a CR LF, so it waits for the next chunk.
    const lines = (rest + text).split(/\r\n|\n|\r(?!$)/);
    if (lines[0].length > MAX_LINE_LENGTH) {
      const limit = MAX_LINE_LENGTH.toLocaleString('en');
      throw new TrafficError(`${path}:${count + 1}: the line is longer than ${limit} characters`);
    }
    rest = lines.pop() ?? '';
    count += lines.length;
    yield lines;
  }
  if (rest !== '') yield [rest.replace(/\r$/, '')];
}
