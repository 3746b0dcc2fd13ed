import { dataLength } from '../../../model/can/index.js';
import { entryOrInvalid } from './binary-format.js';
import { canXl, VECTOR_FLAGS } from './frames.js';
import { Row } from './row.js';
import type { Entry, Stamp } from './types.js';
import { describeVectorError } from './vector-errors.js';

const MIN_HEADER_SIZE = 32;
const DIRECTION = 0x0f;
const REMOTE = 0x80;
const REQUEST_ONLY = 2;
const TEN_MICROSECONDS = 1;

interface BlfObject {
  readonly body: Buffer;
  readonly headerSize: number;
  readonly stamp: Stamp;
}

/** `flags` is as in `VECTOR_FLAGS`. Gives nothing for a mere request to send. */
function rowOf({ body, stamp }: BlfObject, channel: number, way: number, flags: number) {
  if (way === REQUEST_ONLY) return undefined;
  const row = new Row(stamp, String(channel), way & 1 ? 'tx' : 'rx');
  const idWord = body.readUInt32LE(4);
  row.id = idWord & 0x7fffffff;
  row.extended = idWord >>> 31 === 1;
  row.remote = (flags & VECTOR_FLAGS.remote) !== 0;
  row.fd = (flags & VECTOR_FLAGS.fd) !== 0;
  row.brs = (flags & VECTOR_FLAGS.brs) !== 0;
  row.esi = (flags & VECTOR_FLAGS.esi) !== 0;
  return row;
}

/** `valid` is the stated length, which some writers leave at 0 in a classic frame. */
function entryOf(row: Row, dlc: number, valid: number, stored: Uint8Array): Entry {
  const length = row.remote ? 0 : row.fd ? valid : valid || dataLength(dlc, 'classic');
  const data = new Uint8Array(length);
  data.set(stored.subarray(0, length));
  if (stored.length < length) {
    row.doubt =
      "fewer data bytes are stored than are valid; the rest are zeros, as in Vector's tools";
  }
  return row.entry(data, dlc);
}

function message(object: BlfObject, fdFlags: number, valid: number, stored: Uint8Array) {
  const { body } = object;
  const flags = fdFlags | (body[2] & REMOTE ? VECTOR_FLAGS.remote : 0);
  const row = rowOf(object, body.readUInt16LE(0), body[2] & DIRECTION, flags);
  return row && entryOf(row, body[3], valid, stored);
}

function classicMessage(object: BlfObject): Entry | undefined {
  return message(object, 0, 0, object.body.subarray(8, 16));
}

function fdMessage(object: BlfObject): Entry | undefined {
  const { body } = object;
  // Its FD, BRS and ESI bits are in the order of the flags word's.
  return message(object, (body[13] & 7) * VECTOR_FLAGS.fd, body[14], body.subarray(20, 84));
}

function variableFdMessage(object: BlfObject): Entry | undefined {
  const { body, headerSize } = object;
  const row = rowOf(object, body[0], body[34], body.readUInt32LE(12));
  const end = body[35] === 0 ? body.length : Math.max(body[35] - headerSize, 0);
  return row && entryOf(row, body[1], body[2], body.subarray(40, end));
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
