import type { Seekable } from '../seekable.js';
import { readExactly, Unreadable } from './binary-format.js';

export type Value = number | string | Buffer | null;

const FILE_HEADER_SIZE = 100;
const [INTERIOR_PAGE, LEAF_PAGE] = [5, 13];
/** SQLite's own limit. */
const MAX_DEPTH = 20;
/** A row that leaves less than this of a page free continues on others. */
const ROW_OVERHEAD = 35;
const INTEGER_SIZES = [0, 1, 2, 3, 4, 6];
const FIRST_SIZED_TYPE = 12;

/** Throws a `RangeError` at the end of its bytes. */
class Fields {
  constructor(
    private readonly bytes: Buffer,
    public at = 0,
  ) {}

  varint(): number {
    let value = 0;
    for (let count = 0; count < 8; count++) {
      const byte = this.bytes.readUInt8(this.at++);
      value = value * 128 + (byte & 0x7f);
      if (byte < 0x80) return value;
    }
    return value * 256 + this.bytes.readUInt8(this.at++);
  }

  take(length: number): Buffer {
    this.at += length;
    if (this.at > this.bytes.length) throw new RangeError();
    return this.bytes.subarray(this.at - length, this.at);
  }

  value(type: number): Value {
    if (type >= FIRST_SIZED_TYPE) {
      const bytes = this.take(Math.floor((type - FIRST_SIZED_TYPE) / 2));
      return type % 2 === 0 ? bytes : bytes.toString();
    }
    const size = INTEGER_SIZES[type];
    if (size) return this.take(size).readIntBE(0, size);
    if (type === 6) return Number(this.take(8).readBigInt64BE());
    if (type === 7) return this.take(8).readDoubleBE();
    return type === 8 || type === 9 ? type - 8 : null;
  }
}

function valuesOf(record: Buffer): Value[] {
  const types = new Fields(record);
  const headerSize = types.varint();
  const body = new Fields(record, headerSize);
  const values: Value[] = [];
  while (types.at < headerSize) values.push(body.value(types.varint()));
  return values;
}

/**
 * Walks the tables of an SQLite file, a page at a time. Node 20 has no SQLite, and a scan in row
 * order needs only this much of it.
 */
export class SqliteTables {
  /** Its newest rows may be in a second file. */
  readonly hasWriteAheadLog: boolean;
  private readonly pageSize: number;
  private readonly maxRowSize: number;
  /** No page belongs to two tables or comes twice in one, so this ends a loop. */
  private pagesLeft: number;

  constructor(private readonly file: Seekable) {
    const header = readExactly(file, 0, FILE_HEADER_SIZE);
    const stated = header.readUInt16BE(16);
    this.pageSize = stated === 1 ? 1 << 16 : stated;
    if (this.pageSize < 512 || !Number.isInteger(Math.log2(this.pageSize))) {
      throw new Unreadable(`the SQLite header is damaged: it gives pages of ${stated} bytes`);
    }
    this.hasWriteAheadLog = header[18] === 2;
    this.maxRowSize = this.pageSize - header[20] - ROW_OVERHEAD;
    this.pagesLeft = Math.floor(file.size / this.pageSize);
  }

  *tables(): Generator<{ name: string; root: number; definition: string }> {
    for (const [type, name, , root, definition] of this.rows(1)) {
      if (type === 'table')
        yield { name: `${name}`, root: Number(root), definition: `${definition}` };
    }
  }

  /** A row that is longer than a page comes with no values. */
  *rows(pageNumber: number, depth = 0): Generator<Value[]> {
    if (!Number.isInteger(pageNumber) || pageNumber < 1) throw damaged(pageNumber);
    const page = readExactly(this.file, (pageNumber - 1) * this.pageSize, this.pageSize);
    if (depth > MAX_DEPTH || this.pagesLeft-- === 0) throw damaged(pageNumber);
    const start = pageNumber === 1 ? FILE_HEADER_SIZE : 0;
    const isLeaf = page[start] === LEAF_PAGE;
    if (!isLeaf && page[start] !== INTERIOR_PAGE) throw damaged(pageNumber);
    try {
      const pointers = start + (isLeaf ? 8 : 12);
      for (let index = 0; index < page.readUInt16BE(start + 3); index++) {
        const cell = page.readUInt16BE(pointers + 2 * index);
        if (isLeaf) yield this.row(new Fields(page, cell));
        else yield* this.rows(page.readUInt32BE(cell), depth + 1);
      }
    } catch (error) {
      throw error instanceof RangeError ? damaged(pageNumber) : error;
    }
    if (!isLeaf) yield* this.rows(page.readUInt32BE(start + 8), depth + 1);
  }

  private row(cell: Fields): Value[] {
    const [size, _rowId] = [cell.varint(), cell.varint()];
    return size > this.maxRowSize ? [] : valuesOf(cell.take(size));
  }
}

function damaged(page: number): Unreadable {
  return new Unreadable(`page ${page} of the database is damaged`);
}
