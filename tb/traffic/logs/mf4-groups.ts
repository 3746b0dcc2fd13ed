import { CutOff } from './binary-format.js';
import { type Block, chain, readUInt64 } from './mf4-blocks.js';
import type { Channel } from './mf4-channels.js';
import type { ByteStream, DataStreams } from './mf4-data.js';
import { type EventReader, eventReader, type TimedEntry } from './mf4-events.js';

const HAS_VARIABLE_LENGTH = 0x01;
const LENGTH_SIZE = 4;
/** Each takes a pass of its own over the records. */
const MAX_INTERLEAVED_VALUES = 64;

/** One kind of record. */
interface ChannelGroup {
  readonly block: Block;
  /** Undefined if each record states its own. */
  readonly size: number | undefined;
  readonly statedCount: number;
  read?: EventReader;
  count: number;
}

function* sizedValues(stream: ByteStream): Generator<Buffer> {
  while (!stream.hasEnded) yield stream.takeSized();
}

/** Looks values up by their offsets, which must rise so that nothing needs to be kept. */
function byOffset(values: Iterator<Buffer>, channel: Block): (offset: number) => Buffer {
  let next = 0;
  return (offset) => {
    while (next <= offset) {
      const { done, value } = values.next();
      if (done) throw new CutOff();
      const start = next;
      next += LENGTH_SIZE + value.length;
      if (start === offset) return value;
    }
    throw channel.fault('has data bytes out of order, which is not supported');
  };
}

/** A stream of records. If they are of several kinds, each starts with the ID of its kind. */
export class DataGroup {
  private readonly idSize: number;
  private readonly groups = new Map<number, ChannelGroup>();
  private interleavedValues = 0;

  constructor(
    private readonly block: Block,
    private readonly streams: DataStreams,
    private readonly isFinished: boolean,
    seen: Set<number>,
  ) {
    this.idSize = block.fields(1)[0];
    if (![0, 1, 2, 4, 8].includes(this.idSize))
      throw block.fault(`has IDs of ${this.idSize} bytes`);
    for (const group of chain(block.follow(1, 'CG'), seen)) this.add(group, seen);
  }

  get holdsTraffic(): boolean {
    return [...this.groups.values()].some(({ read }) => read !== undefined);
  }

  *events(): Generator<TimedEntry> {
    for (const [group, record] of this.records()) {
      if (group.read) yield group.read(record, group.count++);
    }
    for (const { read, count, statedCount, block } of this.groups.values()) {
      if (!read || count >= statedCount || !this.isFinished) continue;
      throw block.fault(`counts ${statedCount} records, but there are ${count}`);
    }
  }

  private add(block: Block, seen: Set<number>): void {
    const fields = block.fields(32);
    const id = this.idSize === 0 ? 0 : readUInt64(fields, 0);
    if (this.groups.has(id)) throw block.fault('has the record ID of another');
    const recordSize = fields.readUInt32LE(24);
    const isFixed = !(fields[16] & HAS_VARIABLE_LENGTH);
    const size = isFixed ? recordSize + fields.readUInt32LE(28) : undefined;
    const valuesOf = (channel: Channel) => byOffset(this.valuesOf(channel), channel.block);
    const read = size ? eventReader(block, { recordSize, seen, valuesOf }) : undefined;
    this.groups.set(id, { block, size, statedCount: readUInt64(fields, 8), read, count: 0 });
  }

  private *records(): Generator<[ChannelGroup, Buffer]> {
    const stream = this.streams.open(this.block.follow(2));
    const idBytes = Buffer.alloc(8);
    while (!stream.hasEnded) {
      if (this.idSize > 0) stream.take(this.idSize).copy(idBytes);
      const id = readUInt64(idBytes);
      const group = this.groups.get(id);
      // Zeros fill the end of a file that was allocated ahead.
      if (!group && id === 0 && !this.isFinished) return;
      if (!group) throw this.block.fault(`has a record with the unknown ID ${id}`);
      yield [group, group.size === undefined ? stream.takeSized() : stream.take(group.size)];
    }
  }

  /** They are in blocks of their own, or between the records as a kind of their own. */
  private valuesOf({ block }: Channel): Iterator<Buffer> {
    const source = block.follow(5);
    if (source?.kind !== 'CG') return sizedValues(this.streams.open(source));
    if (++this.interleavedValues > MAX_INTERLEAVED_VALUES) {
      throw this.block.fault(`has more than ${MAX_INTERLEAVED_VALUES} kinds of data frame`);
    }
    return this.recordsOf(source);
  }

  private *recordsOf({ address }: Block): Generator<Buffer> {
    for (const [group, record] of this.records()) if (group.block.address === address) yield record;
  }
}
