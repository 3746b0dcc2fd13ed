import { dataLength } from '../../../model/can/index.js';
import { entryOrInvalid } from './binary-format.js';
import { canXl, MAX_DLC } from './frames.js';
import type { Block } from './mf4-blocks.js';
import { type Channel, channelsOf } from './mf4-channels.js';
import { lengthContradiction, Row } from './row.js';
import type { Entry } from './types.js';
import { MalformedLine } from './words.js';

/** The names of ASAM's bus logging standard, which some writers put a prefix on. */
const CAN_EVENT = /(?:^|\.)CAN_?(XL_?)?(Data|Remote|Error)Frame(?:$|\.)/i;
const OTHER_BUSES: readonly [RegExp, string][] = [
  [/(?:^|\.)LIN_Frame\b/, 'LIN events'],
  [/(?:^|\.)FLX_Frame\b/, 'FlexRay events'],
  [/(?:^|\.)ETH_Frame\b/, 'Ethernet events'],
];
const ERROR_TYPES = [undefined, 'bit error', 'form error', 'stuff error', 'crc error', 'ack error'];
const NO_BYTES = Buffer.alloc(0);
/** Some writers put it into the ID. */
const EXTENDED_FLAG = 2 ** 31;

export interface TimedEntry {
  readonly time: number;
  readonly entry: Entry;
}

/** Takes a record and its index in its group. */
export type EventReader = (record: Buffer, index: number) => TimedEntry;

export interface GroupContext {
  readonly recordSize: number;
  readonly seen: Set<number>;
  /** Opens the values of a channel of variable length, to be looked up by their offsets. */
  valuesOf(channel: Channel): (offset: number) => Buffer;
}

type NumberReader = ReturnType<Channel['number']>;

/** The fields of a CAN event, by the last part of their names. */
class Members {
  private readonly byName: Map<string, Channel>;

  constructor(
    private readonly group: Block,
    channels: readonly Channel[],
    private readonly context: GroupContext,
  ) {
    const all = channels.flatMap((channel) => [channel, ...channel.members(context.seen)]);
    this.byName = new Map(all.map((each) => [each.name.replace(/.*\./s, ''), each]));
  }

  /** It gives nothing where there is no such field, or its value is marked as invalid. */
  optional(name: string): (record: Buffer, index: number) => number | undefined {
    const channel = this.byName.get(name);
    if (!channel) return () => undefined;
    const [isInvalid, read] = [channel.invalidity(this.context.recordSize), this.number(name)];
    return (record, index) => (isInvalid(record) ? undefined : read(record, index));
  }

  number(name: string): NumberReader {
    const read = this.required(name).number(this.context.recordSize);
    return (record, index) => {
      const value = read(record, index);
      if (Number.isSafeInteger(value) && value >= 0) return value;
      const is = Number.isNaN(value) ? 'is invalid' : `is ${value}, but must be a whole number`;
      throw new MalformedLine(`${name} ${is}`);
    };
  }

  /** Unless `isExact`, they may be more than the frame has. */
  bytes(name: string): { isExact: boolean; read(record: Buffer): Buffer } {
    const { recordSize } = this.context;
    const channel = this.required(name);
    channel.checkUnconverted();
    const isInvalid = channel.invalidity(recordSize);
    const isExact = channel.hasVariableLength;
    let stored: (record: Buffer) => Buffer;
    if (isExact) {
      const [offset, valueAt] = [channel.offset(recordSize), this.context.valuesOf(channel)];
      stored = (record) => valueAt(offset(record));
    } else stored = channel.bytes(recordSize);
    return { isExact, read: (record) => (isInvalid(record) ? NO_BYTES : stored(record)) };
  }

  private required(name: string): Channel {
    const channel = this.byName.get(name);
    if (!channel) throw this.group.fault(`describes CAN frames without ${name}`);
    return channel;
  }
}

function frameReader(members: Members, isRemote: boolean) {
  const [idWord, dlcOf] = [members.number('ID'), members.number('DLC')];
  const bytes = isRemote ? undefined : members.bytes('DataBytes');
  const [lengthOf, ide, edl, fdf, brs, esi] = ['DataLength', 'IDE', 'EDL', 'FDF', 'BRS', 'ESI'].map(
    (name) => members.optional(name),
  );
  return (record: Buffer, index: number, row: Row): Entry => {
    const [word, dlc] = [idWord(record, index), dlcOf(record, index)];
    const [hasFlag, isExtended] = [word >= EXTENDED_FLAG, ide(record, index)];
    if (hasFlag && isExtended === 0) throw new MalformedLine('IDE is 0, but the ID has bit 31 set');
    row.id = hasFlag ? word - EXTENDED_FLAG : word;
    row.extended = hasFlag || !!isExtended;
    row.remote = isRemote;
    if (!bytes || dlc > MAX_DLC) return row.entry(NO_BYTES, dlc);

    const stated = lengthOf(record, index);
    const stored = (stated ?? dlc) === 0 ? NO_BYTES : bytes.read(record);
    const known = stated ?? (bytes.isExact ? stored.length : undefined);
    const isFd = edl(record, index) ?? fdf(record, index);
    [row.brs, row.esi] = [!!brs(record, index), !!esi(record, index)];
    row.fd = (known ?? 0) > 8 || (isFd === undefined ? row.brs || row.esi : isFd !== 0);
    if (row.fd && isFd === 0) row.doubt = 'EDL is 0 with more than 8 data bytes; the frame is FD';
    const format = row.fd ? 'fd' : 'classic';
    const length = dataLength(dlc, format);
    if (known !== undefined && known !== length) throw lengthContradiction(dlc, format, known);
    if (stored.length < length) {
      throw new MalformedLine(`only ${stored.length} of the ${length} data bytes are stored`);
    }
    return row.entry(stored.subarray(0, length), dlc);
  };
}

function entryReader(members: Members, [, xl, kind]: RegExpExecArray) {
  const busOf = members.optional('BusChannel');
  const isSent = members.optional('Dir');
  const errorType = members.optional('ErrorType');
  const frameOf =
    xl || /error/i.test(kind) ? undefined : frameReader(members, /remote/i.test(kind));
  return (record: Buffer, index: number, time: number): Entry => {
    if (!(Math.abs(time) <= Number.MAX_SAFE_INTEGER))
      throw new MalformedLine(`the time is ${time}`);
    const [stamp, channel] = [[0, time] as const, busOf(record, index)?.toString()];
    if (xl) return canXl(channel);
    if (!frameOf) {
      const error = ERROR_TYPES[errorType(record, index) ?? 0] ?? 'error frame';
      return { kind: 'error', error, stamp, channel };
    }
    const row = new Row(stamp, channel);
    const way = isSent(record, index);
    if (way !== undefined) row.direction = way ? 'tx' : 'rx';
    return frameOf(record, index, row);
  };
}

/** Gives nothing for a channel group that holds no bus traffic, such as one of decoded signals. */
export function eventReader(group: Block, context: GroupContext): EventReader | undefined {
  const channels = channelsOf(group.follow(1, 'CN'), context.seen);
  const parts = channels.filter(({ name }) => CAN_EVENT.test(name));
  const event = CAN_EVENT.exec(parts[0]?.name ?? '');
  if (!event) {
    const bus = OTHER_BUSES.find(([pattern]) => channels.some(({ name }) => pattern.test(name)));
    return bus && (() => ({ time: -Infinity, entry: { kind: 'foreign', what: bus[1] } }));
  }
  const timeOf = channels.find(({ isTime }) => isTime)?.number(context.recordSize);
  if (!timeOf) throw group.fault('describes CAN frames without a time');
  const entryOf = entryReader(new Members(group, parts, context), event);
  return (record, index) => {
    const time = timeOf(record, index);
    return { time, entry: entryOrInvalid(() => entryOf(record, index, time)) };
  };
}
