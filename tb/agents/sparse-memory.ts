import { hex } from '../base/hex.js';
import type { Random } from '../sim/index.js';

const PAGE_BYTES = 256;

/** A byte, or bytes that depend only on the seed and their addresses. */
export type Fill = number | 'random';

/** Little-endian bytes at addresses below 2^53. Only the pages that have been written take room. */
export class SparseMemory {
  private readonly pages = new Map<number, Uint8Array>();

  constructor(
    private readonly random: Random,
    private readonly fill: Fill = 0,
  ) {
    if (fill !== 'random' && (fill & 0xff) !== fill) {
      throw new RangeError(`fill is a byte or 'random', not ${fill}`);
    }
  }

  read(address: number, length: number): Uint8Array {
    checkRange(address, length);
    const bytes = new Uint8Array(length);
    for (const { page, offset, done, count } of pieces(address, length)) {
      const stored = this.pages.get(page) ?? this.blankPage(page);
      bytes.set(stored.subarray(offset, offset + count), done);
    }
    return bytes;
  }

  write(address: number, bytes: ArrayLike<number>): void {
    if (typeof bytes !== 'object') throw new TypeError('write takes an array of bytes');
    checkRange(address, bytes.length);
    const source = bytes instanceof Uint8Array ? bytes : Uint8Array.from(bytes, checkedByte);
    for (const { page, offset, done, count } of pieces(address, source.length)) {
      const stored = this.pages.get(page) ?? this.blankPage(page);
      this.pages.set(page, stored);
      stored.set(source.subarray(done, done + count), offset);
    }
  }

  read32(address: number): number {
    return Number(this.readWord(address, 4));
  }

  write32(address: number, value: number): void {
    this.writeWord(address, 4, value);
  }

  read64(address: number): bigint {
    return this.readWord(address, 8);
  }

  write64(address: number, value: bigint | number): void {
    this.writeWord(address, 8, value);
  }

  protected readWord(address: number, length: number): bigint {
    return this.read(address, length).reduceRight((word, byte) => (word << 8n) | BigInt(byte), 0n);
  }

  /** `strobe` has a bit for each byte that is to change. */
  protected writeWord(address: number, length: number, value: bigint | number, strobe = -1): void {
    const isWhole = typeof value === 'bigint' || Number.isSafeInteger(value);
    if (!isWhole || value < 0 || value >= 2 ** (8 * length)) {
      throw new RangeError(`${hex(value)} does not fit ${8 * length} bits`);
    }
    const word = BigInt(value);
    const bytes = this.read(address, length).map((old, index) =>
      (strobe >>> index) & 1 ? Number((word >> BigInt(8 * index)) & 0xffn) : old,
    );
    this.write(address, bytes);
  }

  private blankPage(page: number): Uint8Array {
    if (this.fill !== 'random') return new Uint8Array(PAGE_BYTES).fill(this.fill);
    return this.random.fork(`page ${page}`).bytes(PAGE_BYTES);
  }
}

/** Splits a range at the borders of pages. */
function* pieces(address: number, length: number) {
  for (let done = 0; done < length; ) {
    const offset = (address + done) % PAGE_BYTES;
    const count = Math.min(PAGE_BYTES - offset, length - done);
    yield { page: (address + done - offset) / PAGE_BYTES, offset, done, count };
    done += count;
  }
}

function checkedByte(byte: number): number {
  if ((byte & 0xff) === byte) return byte;
  throw new RangeError(`${byte} is not a byte`);
}

export function checkRange(address: number, length: number): void {
  const areWhole = [address, length].every((part) => Number.isSafeInteger(part) && part >= 0);
  if (areWhole && length <= 2 ** 53 - address) return;
  throw new RangeError(`${length} bytes at ${hex(address)} are not a range of numbers below 2^53`);
}
