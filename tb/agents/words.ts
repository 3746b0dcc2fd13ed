// Values of ports as bytes, and arithmetic on addresses of any width.
import { hex } from '../base/hex.js';

/** The value of an address or data port: a number up to 32 bits, a bigint above. */
export type Word = number | bigint;

/** Agents give a number below 2^53 and a bigint from there on. They take either. */
export type Address = number | bigint;

export function asAddress(value: Word): Address {
  return typeof value === 'bigint' && value <= Number.MAX_SAFE_INTEGER ? Number(value) : value;
}

export function addressPlus(address: Address, offset: number): Address {
  const isSafe = typeof address === 'number' && address + offset <= Number.MAX_SAFE_INTEGER;
  return isSafe ? address + offset : asAddress(BigInt(address) + BigInt(offset));
}

/** How far the address lies above a multiple of `size`. */
export function offsetIn(address: Address, size: number): number {
  return typeof address === 'number' ? address % size : Number(address % BigInt(size));
}

export function alignedTo(address: Address, size: number): Address {
  return addressPlus(address, -offsetIn(address, size));
}

export function checkFits(value: Word, bits: number, name: string): void {
  const isWhole = typeof value === 'bigint' || Number.isInteger(value);
  if (!(isWhole && value >= 0 && value < 2 ** bits)) {
    throw new RangeError(`${hex(value)} does not fit ${name}, which has ${bits} bits`);
  }
  if (typeof value === 'number' && !Number.isSafeInteger(value)) {
    throw new RangeError(`a number as large as ${hex(value)} is not exact; give ${name} a bigint`);
  }
}

/** Throws unless the port can address each of `length` bytes from `address` on. */
export function checkSpan(address: Address, length: number, bits: number, name: string): void {
  if (!Number.isSafeInteger(length) || length < 0) {
    throw new RangeError(`a length is a whole number of bytes, not ${length}`);
  }
  checkFits(address, bits, name);
  if (length > 0) checkFits(addressPlus(address, length - 1), bits, name);
}

/** A copy, so that the caller may reuse its array. */
export function checkedBytes(bytes: ArrayLike<number>, method: string): Uint8Array {
  if (typeof bytes !== 'object' || typeof bytes?.length !== 'number') {
    throw new TypeError(`${method} takes an array of bytes`);
  }
  if (bytes instanceof Uint8Array) return new Uint8Array(bytes);
  return Uint8Array.from(bytes, (byte) => {
    if ((byte & 0xff) === byte) return byte;
    throw new RangeError(`${byte} is not a byte`);
  });
}

// V8 moves a bigint through 64 bits of memory faster than it shifts or prints one.
const long = new BigUint64Array(1);
const longBytes = new Uint8Array(long.buffer);

/** Little-endian: a number for up to four bytes, and a bigint for more. */
export function wordOf(bytes: Uint8Array, start = 0, end = bytes.length): Word {
  if (end - start <= 4) {
    let word = 0;
    for (let at = end - 1; at >= start; at--) word = 256 * word + bytes[at];
    return word;
  }
  let word = 0n;
  for (let first = start + ((end - start - 1) & ~7); first >= start; first -= 8) {
    for (let at = 0; at < 8; at++) longBytes[at] = first + at < end ? bytes[first + at] : 0;
    word = word === 0n ? long[0] : (word << 64n) | long[0];
  }
  return word;
}

/** The lowest `length` bytes, little-endian. */
export function bytesOf(word: Word, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  if (typeof word === 'number' && length <= 4) {
    for (let at = 0; at < length; at++) bytes[at] = word >>> (8 * at);
    return bytes;
  }
  for (let first = 0, rest = BigInt(word); first < length; first += 8) {
    long[0] = rest;
    for (let at = 0; at < 8 && first + at < length; at++) bytes[first + at] = longBytes[at];
    if (first + 8 < length) rest >>= 64n;
  }
  return bytes;
}

/** The strobe of the lanes from `first` up to, but not including, `end`. */
export function laneMask(first: number, end: number): Word {
  if (end > 32) return (1n << BigInt(end)) - (1n << BigInt(first));
  return end <= first ? 0 : ((-1 >>> (32 - end + first)) << first) >>> 0;
}

export function hasLane(strobe: Word, lane: number): boolean {
  if (typeof strobe === 'bigint') return ((strobe >> BigInt(lane)) & 1n) === 1n;
  return lane < 32 && ((strobe >>> lane) & 1) === 1;
}

/** The strobe with a bit for each flag, from the lane `first` on. */
export function strobeOf(flags: readonly boolean[], first = 0): bigint {
  return flags.reduceRight((bits, flag) => (bits << 1n) | BigInt(flag), 0n) << BigInt(first);
}
