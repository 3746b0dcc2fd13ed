import { dataLength, type Frame, makeFrame } from '../../../model/can/index.js';
import type { Entry } from './types.js';

export const MAX_FD_LENGTH = 64;
export const MAX_DLC = 15;

/** The smallest DLC of an FD frame that holds so many bytes, or the largest there is. */
export function fdDlcOf(length: number): number {
  let dlc = Math.min(length, 8);
  while (dlc < MAX_DLC && dataLength(dlc, 'fd') < length) dlc++;
  return dlc;
}

type FdFields = Pick<Frame, 'id' | 'extended' | 'brs' | 'esi'>;

/** Fills the data up with zeros to the length of the DLC, as a controller does. */
export function fdFrame({ id, extended, brs, esi }: FdFields, bytes: ArrayLike<number>): Frame {
  const dlc = fdDlcOf(bytes.length);
  const length = dataLength(dlc, 'fd');
  let data = bytes;
  if (bytes.length < length) data = Uint8Array.from({ length }, (_, at) => bytes[at] ?? 0);
  const fields = { id, extended, format: 'fd', brs, esi, data } as const;
  return makeFrame(bytes.length > MAX_FD_LENGTH ? fields : { ...fields, dlc });
}

/** It names its channel, so that it does not stop the reading of another. */
export function canXl(channel: string | undefined): Entry {
  return { kind: 'invalid', cause: 'CAN XL is not supported', channel };
}

export const J1939_MESSAGES: Entry = { kind: 'foreign', what: 'reassembled J1939 messages' };

/** The flags word of an FD line in ASC and of an FD object in BLF. */
export const VECTOR_FLAGS = { remote: 0x10, fd: 0x1000, brs: 0x2000, esi: 0x4000 };
