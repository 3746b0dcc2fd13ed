import { MAX_PADDING } from '../text-lines.js';
import { BLOCK_LIMIT, MAX_BLOCK_SIZE } from './binary-format.js';

export const SIGNATURE = Buffer.from('LOBJ');
const BASE_HEADER_SIZE = 16;
const MAX_GAP = 8;

/** Bytes that are no object. `isFatal` says that a limit was passed. */
export interface Damage {
  readonly cause: string;
  readonly isFatal?: boolean;
}

export function tooLarge(what: string): Damage {
  return { cause: `${what} more than ${BLOCK_LIMIT}`, isFatal: true };
}

/**
 * Cuts a stream of bytes into BLF objects. A file is such a stream, and so are the payloads of its
 * containers when joined. After damage it goes on at the next signature.
 */
export class ObjectStream {
  private buffer = Buffer.alloc(0);
  private start = 0;
  private end = 0;
  private gap = 0;
  private gapHasData = false;
  private isLost = false;

  /** The start of an object whose end has not come. */
  get rest(): Buffer {
    const rest = this.buffer.subarray(this.start, this.end);
    return SIGNATURE[0] === rest[0] && !this.isLost ? rest : Buffer.alloc(0);
  }

  /** Objects that were given out are overwritten. */
  push(bytes: Uint8Array): void {
    if (this.end + bytes.length > this.buffer.length) {
      const kept = this.buffer.subarray(this.start, this.end);
      const needed = kept.length + bytes.length;
      if (needed * 2 > this.buffer.length) this.buffer = Buffer.allocUnsafe(needed * 2);
      this.end = kept.copy(this.buffer);
      this.start = 0;
    }
    this.buffer.set(bytes, this.end);
    this.end += bytes.length;
  }

  /** Drops the object at hand, whose next bytes are missing. */
  lose(): void {
    this.start = this.end;
    this.isLost = true;
  }

  next(): Buffer | Damage | undefined {
    const damage = this.skipGap();
    if (damage) return damage;
    if (this.end - this.start < BASE_HEADER_SIZE) return undefined;
    const size = this.buffer.readUInt32LE(this.start + 8);
    if (size > MAX_BLOCK_SIZE) return tooLarge(`the object has ${size} bytes,`);
    if (size < BASE_HEADER_SIZE) {
      this.start += SIGNATURE.length;
      this.isLost = true;
      return { cause: `the object has ${size} bytes, fewer than its own header` };
    }
    if (this.end - this.start < size) return undefined;
    this.start += size;
    return this.buffer.subarray(this.start - size, this.start);
  }

  /** Padding depends on the writer. Zeros may also fill the end of a file that was allocated ahead. */
  private skipGap(): Damage | undefined {
    while (this.start < this.end && !this.isAtSignature()) {
      this.gapHasData ||= this.buffer[this.start] !== 0;
      this.start++;
      this.gap++;
    }
    if (this.gap > MAX_PADDING) {
      return { cause: `more than ${MAX_PADDING >> 20} MiB hold no object`, isFatal: true };
    }
    const isFound = this.end - this.start >= SIGNATURE.length;
    const isDamaged = !this.isLost && this.gap > MAX_GAP && (isFound || this.gapHasData);
    this.isLost = !isFound && (this.isLost || isDamaged);
    if (isFound) [this.gap, this.gapHasData] = [0, false];
    return isDamaged ? { cause: 'the signature "LOBJ" is missing' } : undefined;
  }

  /** Also true of as much of a signature as has come. */
  private isAtSignature(): boolean {
    const length = Math.min(SIGNATURE.length, this.end - this.start);
    for (let at = 0; at < length; at++) {
      if (this.buffer[this.start + at] !== SIGNATURE[at]) return false;
    }
    return true;
  }
}
