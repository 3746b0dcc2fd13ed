import { encodingOf } from '../base/decode.js';
import type { Input, InputHead } from './input.js';
import { TrafficError } from './traffic-error.js';

export const MAX_LINE_LENGTH = 1 << 20;
/** These two bound the work on a small gzip file that unpacks to endless filler. */
export const MAX_EMPTY_LINES = 1 << 20;
export const MAX_PADDING = 1 << 27;

/** NULs fill a file that was allocated ahead, and Ctrl-Z ends one from DOS. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is sought
const PADDING = /[\0\x1a]+/g;
const LINE_END = /\r\n|\n|\r/;
/** Another code page comes out as wrong letters, which is harmless: only names hold them. */
const CODE_PAGE = 'windows-1252';

export interface LineBatch {
  readonly lines: string[];
  /** Set on a last batch, whose one line has no line end and so may have been cut off. */
  readonly isUnfinished: boolean;
}

/** The start of the input as text without padding, with "\n" for every line end. */
export function headText({ head }: InputHead): string {
  const text = new TextDecoder(encodingOf(head, CODE_PAGE)).decode(head, { stream: true });
  return text.replace(PADDING, '').replace(/\r\n?/g, '\n');
}

class LineSplitter {
  private rest = '';
  private count = 0;
  private endedInCr = false;
  private emptyLines = 0;
  private padding = 0;

  constructor(private readonly name: string) {}

  split(piece: string): LineBatch {
    let text = this.rest + (this.endedInCr && piece[0] === '\n' ? piece.slice(1) : piece);
    if (piece !== '') this.endedInCr = piece.endsWith('\r');
    const isPadded = text.includes('\0') || text.includes('\x1a');
    if (isPadded) text = this.shrinkPadding(text);
    const lines = text.includes('\r') ? text.split(LINE_END) : text.split('\n');
    if (lines[0].length > MAX_LINE_LENGTH) {
      this.refuse(`the line is longer than ${MAX_LINE_LENGTH.toLocaleString('en')} characters`);
    }
    this.rest = lines.pop() ?? '';
    return this.batch(isPadded ? lines.map(withoutPadding) : lines, false);
  }

  finish(): LineBatch {
    const line = withoutPadding(this.rest);
    return this.batch(line === '' ? [] : [line], true);
  }

  /** Leaves one NUL of each run, so that a hole inside a line still shows. */
  private shrinkPadding(text: string): string {
    const shrunk = text.replace(PADDING, '\0');
    this.padding += text.length - shrunk.length;
    if (this.padding > MAX_PADDING) {
      this.refuse(`there is more than ${MAX_PADDING >> 20} MiB of NUL padding`);
    }
    return shrunk;
  }

  private batch(lines: string[], isUnfinished: boolean): LineBatch {
    const lastFilled = lines.findLastIndex((line) => line.trim() !== '');
    this.emptyLines = (lastFilled < 0 ? this.emptyLines : 0) + lines.length - 1 - lastFilled;
    if (this.emptyLines > MAX_EMPTY_LINES) {
      this.refuse(`more than ${MAX_EMPTY_LINES.toLocaleString('en')} lines in a row are empty`);
    }
    this.count += lines.length;
    return { lines, isUnfinished };
  }

  private refuse(cause: string): never {
    throw new TrafficError(`${this.name}:${this.count + 1}: ${cause}`);
  }
}

function withoutPadding(line: string): string {
  return line.endsWith('\0') ? line.slice(0, -1) : line;
}

/** Streams text as batches of lines, whatever its encoding and line ends. No batch is empty. */
export async function* lineBatches(input: Input): AsyncGenerator<LineBatch> {
  const decoder = new TextDecoder(encodingOf(input.head, CODE_PAGE));
  const splitter = new LineSplitter(input.name);
  for await (const chunk of input.chunks()) {
    const batch = splitter.split(decoder.decode(chunk, { stream: true }));
    if (batch.lines.length > 0) yield batch;
  }
  const last = splitter.finish();
  if (last.lines.length > 0) yield last;
}
