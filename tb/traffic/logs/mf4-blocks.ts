import type { Seekable } from '../seekable.js';
import { readExactly, Unreadable } from './binary-format.js';

const HEADER_SIZE = 24;
const LINK_SIZE = 8;
const MAX_NAME_LENGTH = 256;

export function readUInt64(bytes: Buffer, at = 0): number {
  return bytes.readUInt32LE(at) + bytes.readUInt32LE(at + 4) * 2 ** 32;
}

/** A block of an MDF 4 file: a header, links to other blocks, and data. Only the header is kept. */
export class Block {
  /** Such as "DG". */
  readonly kind: string;
  readonly linkCount: number;
  readonly dataStart: number;
  readonly dataSize: number;

  /** `kinds` are those that may stand here. Without any, all may. */
  constructor(
    readonly file: Seekable,
    readonly address: number,
    ...kinds: string[]
  ) {
    const header = readExactly(file, address, HEADER_SIZE);
    const mark = header.toString('latin1', 0, 4);
    this.kind = mark.slice(2);
    if (!/^##[A-Z]{2}$/.test(mark) || (kinds.length > 0 && !kinds.includes(this.kind))) {
      throw new Unreadable(
        `a link points to byte ${address}, where no ${kinds[0] ?? 'MDF'} block starts`,
      );
    }
    this.linkCount = readUInt64(header, 16);
    this.dataStart = address + HEADER_SIZE + this.linkCount * LINK_SIZE;
    this.dataSize = address + readUInt64(header, 8) - this.dataStart;
    if (this.dataSize < 0) throw this.fault('is shorter than its links');
  }

  /** The address in a link, or 0. */
  link(index: number): number {
    if (index >= this.linkCount) throw this.fault('has too few links');
    const at = this.address + HEADER_SIZE + index * LINK_SIZE;
    return readUInt64(readExactly(this.file, at, LINK_SIZE));
  }

  follow(index: number, ...kinds: string[]): Block | undefined {
    const address = this.link(index);
    return address === 0 ? undefined : new Block(this.file, address, ...kinds);
  }

  /** The first bytes of its data. */
  fields(size: number): Buffer {
    if (size > this.dataSize) throw this.fault('is too short');
    return readExactly(this.file, this.dataStart, size);
  }

  name(link: number): string {
    const text = this.follow(link, 'TX');
    return text?.fields(Math.min(text.dataSize, MAX_NAME_LENGTH)).toString().split('\0')[0] ?? '';
  }

  /** A block that comes again would make a loop. */
  once(seen: Set<number>): this {
    if (seen.has(this.address)) throw this.fault('is linked twice');
    seen.add(this.address);
    return this;
  }

  fault(what: string): Unreadable {
    return new Unreadable(`the ${this.kind} block at byte ${this.address} ${what}`);
  }
}

/** A block and those that follow it by their first link. */
export function* chain(first: Block | undefined, seen: Set<number>): Generator<Block> {
  for (let block = first; block; block = block.follow(0, block.kind)) {
    yield block.once(seen);
  }
}
