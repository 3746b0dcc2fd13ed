import type { Frame, Level } from './types.js';
import { CanUsageError } from './usage-error.js';

export const MAX_BASE_ID = 0x7ff;
export const MAX_EXTENDED_ID = 0x1fffffff;

/** The bytes of an FD frame, by DLC. */
const FD_LENGTHS: readonly number[] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 20, 24, 32, 48, 64];

export interface FrameFields {
  readonly id: number;
  /** By default, only an ID that needs it is extended. */
  readonly extended?: boolean;
  /** By default FD with BRS, ESI or more than 8 bytes, and classic otherwise. */
  readonly format?: Frame['format'];
  readonly remote?: boolean;
  readonly brs?: boolean;
  readonly esi?: boolean;
  /** By default, the DLC of the data's length. */
  readonly dlc?: number;
  /** By default, as many zeros as the DLC says. */
  readonly data?: ArrayLike<number>;
  readonly srr?: Level;
  readonly rrs?: Level;
  readonly r0?: Level;
}

/** The number of data bytes on the wire. */
export function dataLength(dlc: number, format: Frame['format'], remote = false): number {
  if (format === 'fd') return FD_LENGTHS[dlc];
  return remote ? 0 : Math.min(dlc, 8);
}

/** Fills in what is left out, and throws a usage error for a frame that cannot exist. */
export function makeFrame(fields: FrameFields): Frame {
  const { id, remote = false, brs = false, esi = false, srr, rrs, r0 } = fields;
  const length = fields.data?.length ?? 0;
  const extended = fields.extended ?? id > MAX_BASE_ID;
  const format = fields.format ?? (brs || esi || length > 8 ? 'fd' : 'classic');
  checkId(id, extended);
  if (format === 'fd' && remote) throw new CanUsageError('an FD frame cannot be remote');
  if (format === 'classic' && (brs || esi)) {
    throw new CanUsageError(`a classic frame has no ${brs ? 'BRS' : 'ESI'} bit`);
  }
  if (remote && length > 0) throw new CanUsageError('a remote frame has no data');

  const dlc = fields.dlc ?? dlcOfLength(length, format);
  if (!Number.isInteger(dlc) || dlc < 0 || dlc > 15) {
    throw new CanUsageError(`the DLC is ${dlc}, but must be a whole number from 0 to 15`);
  }
  const expected = dataLength(dlc, format, remote);
  if (fields.data !== undefined && length !== expected) {
    throw new CanUsageError(`DLC ${dlc} means ${expected} data bytes here, not ${length}`);
  }
  const data = fields.data === undefined ? new Uint8Array(expected) : copyBytes(fields.data);
  const frame: Frame = { id, extended, format, remote, brs, esi, dlc, data };
  return withReservedBits(frame, srr ?? 1, rrs ?? 0, r0 ?? 0);
}

/** Adds those of the bits that the frame's format has and that are not at their usual level. */
export function withReservedBits(frame: Frame, srr: Level, rrs: Level, r0: Level): Frame {
  // A spread would give each frame a shape of its own, and slow down all code that takes frames.
  let result = frame;
  if (srr === 0 && frame.extended) result = Object.assign({}, result, { srr });
  if (rrs === 1 && frame.format === 'fd') result = Object.assign({}, result, { rrs });
  if (r0 === 1 && frame.extended && frame.format === 'classic')
    result = Object.assign({}, result, { r0 });
  return result;
}

/** Compares what frames say, so not SRR, RRS and r0, which carry no meaning. */
export function sameFrame(a: Frame, b: Frame): boolean {
  return (
    a.id === b.id &&
    a.extended === b.extended &&
    a.format === b.format &&
    a.remote === b.remote &&
    a.brs === b.brs &&
    a.esi === b.esi &&
    a.dlc === b.dlc &&
    a.data.length === b.data.length &&
    a.data.every((byte, index) => byte === b.data[index])
  );
}

export function hex(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}

function checkId(id: number, extended: boolean): void {
  if (!Number.isInteger(id) || id < 0) {
    throw new CanUsageError(`the ID is ${id}, but must be a whole number from 0`);
  }
  const largest = extended ? MAX_EXTENDED_ID : MAX_BASE_ID;
  if (id > largest) {
    const kind = extended ? 'an extended' : 'a base';
    throw new CanUsageError(
      `ID ${hex(id, 3)} is out of range: ${kind} ID is at most ${hex(largest, 3)}`,
    );
  }
}

function dlcOfLength(length: number, format: Frame['format']): number {
  if (format === 'classic' && length > 8) {
    throw new CanUsageError(`a classic frame has at most 8 data bytes, not ${length}`);
  }
  const dlc = FD_LENGTHS.findIndex((candidate) => candidate >= length);
  if (dlc < 0) throw new CanUsageError(`an FD frame has at most 64 data bytes, not ${length}`);
  if (FD_LENGTHS[dlc] !== length) {
    throw new CanUsageError(
      `no DLC gives ${length} data bytes; the nearest lengths are ${FD_LENGTHS[dlc - 1]} and ${FD_LENGTHS[dlc]}`,
    );
  }
  return dlc;
}

function copyBytes(source: ArrayLike<number>): Uint8Array {
  const bytes = new Uint8Array(source);
  const wrong = bytes.findIndex((byte, index) => byte !== source[index]);
  if (wrong >= 0) {
    throw new CanUsageError(`data byte ${wrong} is ${source[wrong]}, but must be from 0 to 255`);
  }
  return bytes;
}
