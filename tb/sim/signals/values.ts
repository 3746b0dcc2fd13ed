// Turns a port's bits into numbers and back.
import { plural } from '../../base/text.js';
import type { Port } from './signal-types.js';

export type ValueType = Pick<Port, 'name' | 'width' | 'signed' | 'real'>;

export function misfit(value: unknown, { name, width, signed, real }: ValueType): RangeError {
  const shown = typeof value === 'string' ? JSON.stringify(value) : String(value);
  const integer = `${signed ? 'a signed' : 'an unsigned'} integer of ${plural(width, 'bit')}`;
  return new RangeError(`${shown} does not fit ${name}, ${real ? 'a real number' : integer}`);
}

/** A signed port takes its bits as an unsigned number too: 0xff and -1 are the same 8 bits. */
export function checkedWhole(value: unknown, type: ValueType): bigint {
  const whole = Number.isSafeInteger(value) ? BigInt(value as number) : value;
  if (typeof whole === 'bigint') {
    const isPattern = BigInt.asUintN(type.width, whole) === whole;
    if (isPattern && !type.signed) return whole;
    const signed = BigInt.asIntN(type.width, whole);
    if (type.signed && (isPattern || signed === whole)) return signed;
  }
  throw misfit(value, type);
}

/** Verilator keeps a value in the smallest of 1, 2 and 4 bytes, or else in whole words. */
export function storedBytes(width: number): number {
  return width <= 8 ? 1 : width <= 16 ? 2 : 4 * Math.ceil(width / 32);
}

export function readNarrow(memory: Int32Array, offset: number, type: ValueType): number {
  const spare = 32 - type.width;
  const bits = (memory[offset >>> 2] >>> ((offset & 3) * 8)) << spare;
  return type.signed ? bits >> spare : bits >>> spare;
}

// V8 moves a bigint through 64 bits of memory faster than it shifts one.
const long = new BigUint64Array(1);
const halves = new Uint32Array(long.buffer);

export function readWide(memory: Int32Array, offset: number, type: ValueType): bigint {
  const words = Math.ceil(type.width / 32);
  let value = 0n;
  for (let index = (words - 1) & ~1; index >= 0; index -= 2) {
    halves[0] = memory[(offset >>> 2) + index];
    halves[1] = index + 1 < words ? memory[(offset >>> 2) + index + 1] : 0;
    value = value === 0n ? long[0] : (value << 64n) | long[0];
  }
  return type.signed ? BigInt.asIntN(type.width, value) : value;
}

/** From the lowest, with nothing set above `width`. */
export function wordsOfValue(value: bigint, width: number): number[] {
  const words: number[] = [];
  for (let left = width, bits = value; left > 0; left -= 64) {
    long[0] = bits;
    words.push(left < 32 ? halves[0] & (-1 >>> (32 - left)) : halves[0]);
    if (left > 32) words.push(left < 64 ? halves[1] & (-1 >>> (64 - left)) : halves[1]);
    if (left > 64) bits >>= 64n;
  }
  return words;
}

/** As `checkedWhole`, but a number up to 32 bits. */
export function checkedBits(value: unknown, type: ValueType): number | bigint {
  if (type.width > 32) return checkedWhole(value, type);
  const spare = 32 - type.width;
  const fits = typeof value === 'number' && !type.signed && (value << spare) >>> spare === value;
  return fits ? value : Number(checkedWhole(value, type));
}

/** Reads from `bit` bits above the byte at `offset`. */
export function readBits(
  memory: Int32Array,
  offset: number,
  bit: number,
  { width, signed }: ValueType,
): number | bigint {
  const start = (offset & 3) * 8 + bit;
  const first = (offset >>> 2) + (start >>> 5);
  const shift = start & 31;
  if (width <= 32) {
    const above = shift + width > 32 ? memory[first + 1] << (32 - shift) : 0;
    const bits = ((memory[first] >>> shift) | above) << (32 - width);
    return signed ? bits >> (32 - width) : bits >>> (32 - width);
  }
  const bits = readWide(memory, 4 * first, { name: '', width: shift + width }) >> BigInt(shift);
  return signed ? BigInt.asIntN(width, bits) : BigInt.asUintN(width, bits);
}

/** Gives `write` what each word of a vector gets if `value` is put at `bit`. */
export function forEachWord(
  value: number | bigint,
  bit: number,
  width: number,
  write: (word: number, bits: number, mask: number) => void,
): void {
  if (typeof value === 'bigint') {
    for (const [index, word] of wordsOfValue(value, width).entries()) {
      forEachWord(word, bit + 32 * index, Math.min(width - 32 * index, 32), write);
    }
    return;
  }
  const shift = bit & 31;
  const mask = -1 >>> (32 - width);
  write(bit >>> 5, (value & mask) << shift, mask << shift);
  if (shift + width <= 32) return;
  write((bit >>> 5) + 1, (value & mask) >>> (32 - shift), mask >>> (32 - shift));
}
