import { dataLength, type Frame, MAX_BASE_ID } from '../../../model/can/index.js';
import { quote } from '../../../model/can/usage-error.js';
import { classicFrame, fdDlcOf, fdFrame, VECTOR_FLAGS } from './frames.js';
import type { Ending } from './text-format.js';
import { type ByteNotation, DECIMAL, MalformedLine, type Words } from './words.js';

export interface NumberBase extends ByteNotation {
  readonly id: RegExp;
  readonly digits: string;
}

export const HEX_BASE: NumberBase = {
  pattern: /^[0-9a-f]{1,2}$/i,
  radix: 16,
  name: 'hexadecimal, from 0 to FF',
  id: /^[0-9a-f]{1,10}x?$/i,
  digits: 'hexadecimal',
};
export const DECIMAL_BASE: NumberBase = {
  pattern: /^(?:[01]?\d?\d|2[0-4]\d|25[0-5])$/,
  radix: 10,
  name: 'decimal, from 0 to 255',
  id: /^\d{1,10}x?$/i,
  digits: 'decimal',
};

const DLC = /^(?:0?[0-9a-f]|1[0-5])$/i;
const BIT = /^[01]$/;
/** DURATION, BITS, FLAGS, CRC and four words of bit timing. */
const FULL_TRAILER = 8;

type Identifier = Pick<Frame, 'id' | 'extended'>;

function identifierOf(word: string, radix: number): Identifier {
  return { id: Number.parseInt(word, radix), extended: /x$/i.test(word) };
}

function takeDlc(words: Words): number {
  const word = words.take('the DLC', DLC, 'from 0 to 15, or a hexadecimal digit');
  return Number.parseInt(word, DECIMAL.test(word) ? 10 : 16);
}

function takeBit(words: Words, what: string): boolean {
  return words.take(what, BIT, '0 or 1') === '1';
}

/** Reads the part of an ASC line that follows its direction. */
export class AscFrames {
  base = HEX_BASE;
  /** What the last line is worth if it has no line end. */
  ending: Ending = 'whole';
  /** How earlier lines ended. A last line that does otherwise was cut. */
  private readonly seen = { tail: false, noTail: false, shortByte: false, flags: false };

  classic(idWord: string, words: Words): Frame {
    const isRemote = /r/i.test(words.take('the frame type', /^[dr]$/i, 'd or r'));
    const hasDlc = !isRemote || /^(?:\d|[a-f]$)/i.test(words.peek());
    const dlc = hasDlc ? takeDlc(words) : 0;
    const data = isRemote ? undefined : words.bytes(dataLength(dlc, 'classic'), this.base);
    if (/^(?:\d|[0-9a-f]{2}$)/i.test(words.peek())) words.end(`the data of DLC ${dlc}`);
    const frame = classicFrame(this.identifier(idWord, words), dlc, data);
    this.judgeClassic(words, frame, hasDlc);
    return frame;
  }

  fd(words: Words): Frame {
    const idWord = words.take('the ID', HEX_BASE.id, 'hexadecimal');
    if (!/^\d+$/.test(words.peek())) words.takeIf(/^/);
    const [brs, esi] = [takeBit(words, 'BRS'), takeBit(words, 'ESI')];
    const dlc = takeDlc(words);
    const data = words.bytes(words.number('the data length'), HEX_BASE);
    const flags = this.flags(words, data.length);
    const { id, extended } = identifierOf(idWord, 16);
    if (flags & VECTOR_FLAGS.remote && data.length === 0)
      return classicFrame({ id, extended }, dlc);
    if (flags & VECTOR_FLAGS.fd || data.length > 8) {
      return checkedFdFrame({ id, extended, brs, esi }, dlc, data);
    }
    return classicFrame({ id, extended }, dlc, data);
  }

  /** The first layout for FD, with the ID before the direction and no flags word. */
  earlyFd(idWord: string, words: Words): Frame {
    if (!HEX_BASE.id.test(idWord)) throw badId(idWord, HEX_BASE);
    const identifier = identifierOf(idWord, 16);
    const [brs, esi] = [takeBit(words, 'BRS'), takeBit(words, 'ESI')];
    const isRemote = /r/i.test(words.take('the frame type', /^[dr]$/i, 'd or r'));
    const dlc = takeDlc(words);
    if (isRemote) return classicFrame(identifier, dlc);
    const data = words.bytes(words.number('the data length'), HEX_BASE);
    if (words.left === 0 && data.length > 0 && words.peek(-1).length < 2) this.ending = 'doubtful';
    return checkedFdFrame({ ...identifier, brs, esi }, dlc, data);
  }

  /** A name from a database may stand for the ID, and may look like a number, as EEC1 does. */
  private identifier(word: string, tail: Words): Identifier {
    const plain = this.base.id.test(word) ? identifierOf(word, this.base.radix) : undefined;
    if (plain && (plain.extended || plain.id <= MAX_BASE_ID)) return plain;
    if (/^\d/.test(word)) {
      if (plain) return plain;
      throw badId(word, this.base);
    }
    const [, number, rest] = /\bID ?= ?(\d{1,10}x?)( |$)/i.exec(tail.rest()) ?? [];
    if (number === undefined) {
      const cause = `${badId(word, this.base).message}, or a name with "ID =" after the data`;
      if (plain && tail.left === 0 && !this.seen.tail) return plain;
      throw new MalformedLine(cause, /^\w+$/.test(word) && this.seen.tail);
    }
    if (rest === '' && !/x$/i.test(number)) this.ending = 'doubtful';
    return identifierOf(number, 10);
  }

  private judgeClassic(words: Words, frame: Frame, hasDlc: boolean): void {
    const { seen } = this;
    if (words.left > 0) {
      seen.tail = true;
      return;
    }
    const last = words.peek(-1);
    const isHex = this.base === HEX_BASE;
    const byteCouldGoOn = frame.data.length > 0 && (isHex ? last.length < 2 : Number(last) <= 25);
    if (byteCouldGoOn || !hasDlc) {
      const breaksHabit = !seen.noTail ? seen.tail : byteCouldGoOn && isHex && !seen.shortByte;
      this.ending = breaksHabit ? 'cut' : 'doubtful';
    }
    seen.noTail = true;
    for (let back = 1; back <= frame.data.length; back++)
      seen.shortByte ||= words.peek(-back).length < 2;
  }

  /** Some writers stop after the data; their CANFD lines can only be FD. */
  private flags(words: Words, length: number): number {
    // The bytes carry no end mark, so one too few or too many shows only in what follows them.
    const isShort = length > 0 && words.left === FULL_TRAILER - 1 && words.peek(-1).length < 2;
    const isLong = words.left > FULL_TRAILER && words.peek().length === 2;
    if (isShort || isLong) {
      throw new MalformedLine(`there are ${isLong ? 'more' : 'fewer'} data bytes than ${length}`);
    }
    if (words.left === 0) {
      const byteCouldGoOn = length > 0 && words.peek(-1).length < 2;
      this.ending = this.seen.flags || byteCouldGoOn ? 'cut' : 'doubtful';
      return VECTOR_FLAGS.fd;
    }
    words.number(`the duration after ${length} data bytes`);
    words.number('the bit count');
    const flags = words.take('the flags word', /^[0-9a-f]{1,8}$/i, 'hexadecimal');
    if (words.left === 0) this.ending = 'cut';
    this.seen.flags = true;
    return Number.parseInt(flags, 16);
  }
}

function badId(word: string, base: NumberBase): MalformedLine {
  return new MalformedLine(`the ID is ${quote(word)}, but must be ${base.digits}`);
}

function checkedFdFrame(fields: Parameters<typeof fdFrame>[0], dlc: number, data: number[]): Frame {
  if (fdDlcOf(data.length) !== dlc) {
    throw new MalformedLine(
      `DLC ${dlc} means ${dataLength(dlc, 'fd')} data bytes, not ${data.length}`,
    );
  }
  return fdFrame(fields, data, dlc);
}
