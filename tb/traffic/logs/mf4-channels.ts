import { type Block, chain } from './mf4-blocks.js';

const [VARIABLE_LENGTH, MASTER, VIRTUAL_MASTER, VIRTUAL] = [1, 2, 3, 6];
const [UNSIGNED, SIGNED, FLOAT] = [0, 2, 4];
const [IDENTITY, LINEAR] = [0, 1];
const TIME = 1;

/** One field of a group's records. */
export class Channel {
  readonly name: string;
  readonly isTime: boolean;
  /** Its bytes are stored elsewhere, and the record gives their offset. */
  readonly hasVariableLength: boolean;
  private readonly isVirtual: boolean;
  private readonly dataType: number;
  private readonly start: number;
  private readonly end: number;
  private readonly shift: number;
  private readonly bits: number;

  constructor(readonly block: Block) {
    const fields = block.fields(12);
    const [type, sync] = fields;
    this.name = block.name(2);
    this.isTime = (type === MASTER || type === VIRTUAL_MASTER) && sync === TIME;
    this.hasVariableLength = type === VARIABLE_LENGTH;
    this.isVirtual = type === VIRTUAL || type === VIRTUAL_MASTER;
    [this.dataType, this.shift] = fields.subarray(2, 4);
    this.start = fields.readUInt32LE(4);
    this.bits = fields.readUInt32LE(8);
    this.end = this.start + Math.ceil((this.shift + this.bits) / 8);
  }

  members(seen: Set<number>): Channel[] {
    const first = this.block.follow(1);
    return first?.kind === 'CN' ? channelsOf(first, seen) : [];
  }

  bytes(recordSize: number): (record: Buffer) => Buffer {
    if (this.end > recordSize) throw this.block.fault('lies outside its record');
    return (record) => record.subarray(this.start, this.end);
  }

  /** A conversion to text, such as "Rx" and "Tx", is left out. */
  number(recordSize: number): (record: Buffer, index: number) => number {
    const raw = this.raw(recordSize);
    const conversion = this.block.follow(4, 'CC');
    const type = conversion?.fields(1)[0] ?? IDENTITY;
    if (conversion && type === LINEAR) {
      const fields = conversion.fields(40);
      const [offset, factor] = [fields.readDoubleLE(24), fields.readDoubleLE(32)];
      return (record, index) => raw(record, index) * factor + offset;
    }
    if (this.isTime && type !== IDENTITY) {
      throw this.block.fault(`has times with conversion ${type}, which is not supported`);
    }
    return raw;
  }

  /** The offset of its bytes, if it has a variable length. */
  offset(recordSize: number): (record: Buffer) => number {
    return this.integer(recordSize, false);
  }

  private raw(recordSize: number): (record: Buffer, index: number) => number {
    if (this.isVirtual) return (_, index) => index;
    const { dataType, bits } = this;
    if (dataType === UNSIGNED || dataType === SIGNED) {
      // Only a time can be negative; an ID with its top bit set is not.
      return this.integer(recordSize, dataType === SIGNED && this.isTime);
    }
    if (dataType !== FLOAT || (bits !== 32 && bits !== 64)) {
      throw this.block.fault(`has data type ${dataType} of ${bits} bits, which is not supported`);
    }
    const bytes = this.bytes(recordSize);
    return (record) => (bits === 32 ? bytes(record).readFloatLE() : bytes(record).readDoubleLE());
  }

  private integer(recordSize: number, isSigned: boolean): (record: Buffer) => number {
    const { start, end, shift, bits } = this;
    if (bits === 0 || shift + bits > 64) throw this.block.fault(`gives a number ${bits} bits`);
    const bytes = this.bytes(recordSize);
    if (end - start <= 6 && !isSigned) {
      const [unit, range] = [2 ** shift, 2 ** bits];
      return (record) => Math.floor(record.readUIntLE(start, end - start) / unit) % range;
    }
    const cut = isSigned ? BigInt.asIntN : BigInt.asUintN;
    const padded = Buffer.alloc(8);
    return (record) => {
      bytes(record).copy(padded);
      return Number(cut(bits, padded.readBigUInt64LE() >> BigInt(shift)));
    };
  }
}

export function channelsOf(first: Block | undefined, seen: Set<number>): Channel[] {
  return Array.from(chain(first, seen), (block) => new Channel(block));
}
