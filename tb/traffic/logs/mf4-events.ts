import { dataLength, MAX_EXTENDED_ID } from '../../../model/can/index.js';
import { entryOrInvalid } from './binary-format.js';
import { canXl, classicFrame, fdFrame } from './frames.js';
import type { Block } from './mf4-blocks.js';
import { type Channel, channelsOf } from './mf4-channels.js';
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

  optional(name: string): NumberReader | undefined {
    return this.byName.get(name)?.number(this.context.recordSize);
  }

  flag(name: string): (record: Buffer, index: number) => boolean {
    const read = this.optional(name);
    return read ? (record, index) => read(record, index) !== 0 : () => false;
  }

  number(name: string): NumberReader {
    return this.required(name).number(this.context.recordSize);
  }

  bytes(name: string): (record: Buffer) => Buffer {
    const channel = this.required(name);
    if (!channel.hasVariableLength) return channel.bytes(this.context.recordSize);
    const offset = channel.offset(this.context.recordSize);
    const valueAt = this.context.valuesOf(channel);
    return (record) => valueAt(offset(record));
  }

  private required(name: string): Channel {
    const channel = this.byName.get(name);
    if (!channel) throw this.group.fault(`describes CAN frames without ${name}`);
    return channel;
  }
}

function frameReader(members: Members, isRemote: boolean) {
  const idWord = members.number('ID');
  const dlcOf = members.number('DLC');
  const lengthOf = members.optional('DataLength');
  const bytesOf = isRemote ? undefined : members.bytes('DataBytes');
  const [ide, edl, brs, esi] = ['IDE', 'EDL', 'BRS', 'ESI'].map((name) => members.flag(name));
  return (record: Buffer, index: number) => {
    const word = idWord(record, index);
    const [id, extended] = [word & MAX_EXTENDED_ID, ide(record, index) || word >>> 31 === 1];
    const dlc = dlcOf(record, index);
    if (!bytesOf) return classicFrame({ id, extended }, dlc);
    const hasEdl = edl(record, index);
    const length = lengthOf?.(record, index) ?? dataLength(dlc, hasEdl ? 'fd' : 'classic');
    const data = length === 0 ? [] : bytesOf(record).subarray(0, length);
    if (data.length !== length) {
      throw new MalformedLine(`only ${data.length} of the ${length} data bytes are stored`);
    }
    if (!hasEdl && length <= 8) return classicFrame({ id, extended }, dlc, data);
    return fdFrame({ id, extended, brs: brs(record, index), esi: esi(record, index) }, data);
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
    const [stamp, channel] = [[0, time] as const, busOf?.(record, index).toString()];
    if (xl) return canXl(channel);
    if (!frameOf) {
      const error = ERROR_TYPES[errorType?.(record, index) ?? 0] ?? 'error frame';
      return { kind: 'error', error, stamp, channel };
    }
    const direction = isSent && (isSent(record, index) ? 'tx' : 'rx');
    return { kind: 'frame', frame: frameOf(record, index), stamp, channel, direction };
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
