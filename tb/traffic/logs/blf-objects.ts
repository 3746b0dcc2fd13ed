import {
  CanUsageError,
  dataLength,
  type Frame,
  MAX_EXTENDED_ID,
} from '../../../model/can/index.js';
import { entryOrInvalid } from './binary-format.js';
import { canXl, classicFrame, fdFrame, MAX_DLC, VECTOR_FLAGS } from './frames.js';
import type { Entry, Stamp } from './types.js';
import { describeVectorError } from './vector-errors.js';

const MIN_HEADER_SIZE = 32;
const SENT = 0x01;
const REMOTE = 0x80;
const REQUEST_ONLY = 2;
const TEN_MICROSECONDS = 1;

interface BlfObject {
  readonly body: Buffer;
  readonly headerSize: number;
  readonly stamp: Stamp;
}

/** `flags` is as in `VECTOR_FLAGS`. Bytes that are valid but not stored are zeros. */
function frameOf(idWord: number, flags: number, dlc: number, stored: Uint8Array): Frame {
  const identifier = { id: idWord & MAX_EXTENDED_ID, extended: idWord >>> 31 === 1 };
  if (dlc > MAX_DLC) throw new CanUsageError(`the DLC is ${dlc}, but must be at most ${MAX_DLC}`);
  if (flags & VECTOR_FLAGS.fd) {
    const [brs, esi] = [(flags & VECTOR_FLAGS.brs) !== 0, (flags & VECTOR_FLAGS.esi) !== 0];
    return fdFrame({ ...identifier, brs, esi }, stored.subarray(0, dataLength(dlc, 'fd')), dlc);
  }
  if (flags & VECTOR_FLAGS.remote) return classicFrame(identifier, dlc);
  const data = new Uint8Array(dataLength(dlc, 'classic'));
  data.set(stored.subarray(0, data.length));
  return classicFrame(identifier, dlc, data);
}

function message({ body, stamp }: BlfObject, fdFlags: number, stored: Uint8Array): Entry {
  const flags = fdFlags | (body[2] & REMOTE ? VECTOR_FLAGS.remote : 0);
  const frame = frameOf(body.readUInt32LE(4), flags, body[3], stored);
  const channel = String(body.readUInt16LE(0));
  return { kind: 'frame', frame, stamp, channel, direction: body[2] & SENT ? 'tx' : 'rx' };
}

function classicMessage(object: BlfObject): Entry {
  return message(object, 0, object.body.subarray(8, 16));
}

function fdMessage(object: BlfObject): Entry {
  const { body } = object;
  const isFd = body[13] & 1;
  // Its FD, BRS and ESI bits are in the order of the flags word's.
  return message(
    object,
    (body[13] & 7) * VECTOR_FLAGS.fd,
    body.subarray(20, 20 + (isFd ? body[14] : 8)),
  );
}

function variableFdMessage({ body, headerSize, stamp }: BlfObject): Entry | undefined {
  if (body[34] === REQUEST_ONLY) return undefined;
  const end = body[35] === 0 ? body.length : Math.max(body[35] - headerSize, 0);
  const stored = body.subarray(40, Math.min(end, 40 + body[2]));
  const frame = frameOf(body.readUInt32LE(4), body.readUInt32LE(12), body[1], stored);
  return {
    kind: 'frame',
    frame,
    stamp,
    channel: String(body[0]),
    direction: body[34] ? 'tx' : 'rx',
  };
}

/** `valid` has bit 0 set if `ecc` holds something, and bit 2 if `codeExt` does. */
function errorFrame(stamp: Stamp, channel: number, valid = 0, ecc = 0, codeExt = 0): Entry {
  const error = describeVectorError(valid & 1 ? ecc : undefined, valid & 4 ? codeExt : undefined);
  return { kind: 'error', error, stamp, channel: String(channel) };
}

type Reader = readonly [minBodySize: number, read: (object: BlfObject) => Entry | undefined];

const READERS = new Map<number, Reader>([
  [1, [16, classicMessage]],
  [86, [16, classicMessage]],
  [100, [84, fdMessage]],
  [101, [40, variableFdMessage]],
  [2, [2, ({ body, stamp }) => errorFrame(stamp, body.readUInt16LE(0))]],
  [
    73,
    [
      22,
      ({ body, stamp }) =>
        errorFrame(stamp, body.readUInt16LE(0), body[4], body[8], body.readUInt16LE(20)),
    ],
  ],
  [
    104,
    [8, ({ body, stamp }) => errorFrame(stamp, body[0], body[4], body[3], body.readUInt16LE(6))],
  ],
  [139, [1, ({ body }) => canXl(String(body[0]))]],
]);

/** The types that carry the traffic of other buses; their status events need no mention. */
const OTHER_BUSES: readonly [string, number[]][] = [
  ['LIN events', [11, 57]],
  ['FlexRay events', [29, 41, 50, 66]],
  ['Ethernet events', [71, 120, 121]],
  ['MOST events', [22, 23, 32, 33, 76, 77, 78]],
];

/** Reads an object that is not a container. Gives nothing for one that is rightly skipped. */
export function blfEntry(object: Buffer): Entry | undefined {
  const type = object.readUInt32LE(12);
  const reader = READERS.get(type);
  if (!reader) {
    const bus = OTHER_BUSES.find(([, types]) => types.includes(type));
    return bus && { kind: 'foreign', what: bus[0] };
  }
  const [minBodySize, read] = reader;
  const headerSize = object.readUInt16LE(4);
  if (headerSize < MIN_HEADER_SIZE || object.length < headerSize + minBodySize) {
    const sizes = `${object.length} bytes with a header of ${headerSize}`;
    return { kind: 'invalid', cause: `${sizes} do not make an object of type ${type}` };
  }
  const perSecond = object.readUInt32LE(16) === TEN_MICROSECONDS ? 100_000n : 1_000_000_000n;
  const ticks = object.readBigUInt64LE(24);
  const stamp: Stamp = [Number(ticks / perSecond), Number(ticks % perSecond) / Number(perSecond)];
  return entryOrInvalid(() => read({ body: object.subarray(headerSize), headerSize, stamp }));
}
