// Finds SocketCAN's frame in a captured packet, and reads it.
import { dataLength, MAX_BASE_ID, MAX_EXTENDED_ID } from '../../../model/can/index.js';
import { canXl, MAX_DLC } from './frames.js';
import { Row } from './row.js';
import { describeErrorReport, ERROR_FLAG } from './socketcan-errors.js';
import type { Entry, Stamp } from './types.js';
import { MalformedLine } from './words.js';

export interface Packet {
  readonly linkType: number;
  /** That of the machine that recorded it. */
  readonly isLittleEndian: boolean;
  readonly bytes: Buffer;
  /** Its length before the recorder cut it to the snapshot length. */
  readonly wholeLength: number;
  readonly stamp?: Stamp;
  readonly channel?: string;
  readonly direction?: 'rx' | 'tx';
}

/** Where a packet has its frame. The link type may say more than the frame does. */
interface Place extends Pick<Packet, 'channel' | 'direction'> {
  readonly start: number;
  readonly isLittleEndian: boolean;
  readonly isFd?: boolean;
}

const LINK_TYPES = { cooked: 113, socketCan: 227, exported: 252, cooked2: 276 };
const PROTOCOLS = { classic: 0x0c, fd: 0x0d, xl: 0x0e };
const OUTGOING = 4;
const DISSECTOR_TAG = 12;
const [EXTENDED_FLAG, REMOTE_FLAG] = [0x80000000, 0x40000000];
const [BRS, ESI, FDF, XL] = [1, 2, 4, 0x80];
const [HEADER_SIZE, FD_FRAME_SIZE] = [8, 72];
const ERROR_CLASSES = 0x3ff;

/** Linux's "cooked" header, which tcpdump writes for the interface "any". */
function cookedPlace({ bytes, isLittleEndian }: Packet, isSecond: boolean): Place | undefined {
  const start = isSecond ? 20 : 16;
  const protocol = bytes.length < start ? 0 : bytes.readUInt16BE(isSecond ? 0 : 14);
  if (!Object.values(PROTOCOLS).includes(protocol)) return undefined;
  const direction = bytes[isSecond ? 10 : 1] === OUTGOING ? 'tx' : 'rx';
  const channel = isSecond ? String(bytes.readUInt32BE(4)) : undefined;
  return { start, isLittleEndian, isFd: protocol === PROTOCOLS.fd, direction, channel };
}

/** Wireshark's tags, which it writes when it converts another tool's log. */
function exportedPlace({ bytes, isLittleEndian }: Packet): Place | undefined {
  let name = '';
  for (let at = 0; at + 4 <= bytes.length; ) {
    const tag = bytes.readUInt16BE(at);
    const end = at + 4 + bytes.readUInt16BE(at + 2);
    if (tag === DISSECTOR_TAG) [name] = bytes.toString('latin1', at + 4, end).split('\0');
    at = end;
    if (tag !== 0) continue;
    if (name === 'can-bigendian') return { start: at, isLittleEndian: false };
    const isFd = name === 'canfd';
    return isFd || name === 'can-hostendian' ? { start: at, isLittleEndian, isFd } : undefined;
  }
  return undefined;
}

function placeOf(packet: Packet): Place | undefined {
  const { linkType } = packet;
  if (linkType === LINK_TYPES.socketCan) return { start: 0, isLittleEndian: false };
  if (linkType === LINK_TYPES.exported) return exportedPlace(packet);
  const isCooked = linkType === LINK_TYPES.cooked || linkType === LINK_TYPES.cooked2;
  return isCooked ? cookedPlace(packet, linkType === LINK_TYPES.cooked2) : undefined;
}

function isPossibleId(word: number): boolean {
  if (word & ERROR_FLAG) return word - ERROR_FLAG <= ERROR_CLASSES;
  return (word & EXTENDED_FLAG) !== 0 || (word & MAX_EXTENDED_ID) <= MAX_BASE_ID;
}

function idWord(bytes: Buffer, start: number, isLittleEndian: boolean): number {
  return isLittleEndian ? bytes.readUInt32LE(start) : bytes.readUInt32BE(start);
}

/** 1 if the ID is possible only with its bytes swapped, -1 if only as it is, and otherwise 0. */
export function swapVote(packet: Packet): number {
  const place = placeOf(packet);
  if (!place || packet.bytes.length < place.start + HEADER_SIZE) return 0;
  const { start, isLittleEndian } = place;
  if (packet.bytes[start + 4] & XL) return 0;
  const isPossible = (order: boolean) => isPossibleId(idWord(packet.bytes, start, order));
  return +isPossible(!isLittleEndian) - +isPossible(isLittleEndian);
}

export function packetEntry(packet: Packet, hasSwappedIds: boolean): Entry {
  const place = placeOf(packet);
  if (!place) return { kind: 'foreign', what: 'packets other than SocketCAN' };
  const bytes = packet.bytes.subarray(place.start);
  if (bytes.length < HEADER_SIZE) {
    throw new MalformedLine(`only ${bytes.length} bytes of the frame's header were captured`);
  }
  const { stamp } = packet;
  const channel = place.channel ?? packet.channel;
  const [size, flags, reserved, longDlc] = bytes.subarray(4, HEADER_SIZE);
  if (size & XL) return canXl(channel);
  const word = idWord(bytes, 0, place.isLittleEndian !== hasSwappedIds);
  const stored = bytes.subarray(HEADER_SIZE);
  if (word & ERROR_FLAG) {
    return { kind: 'error', error: describeErrorReport(word, stored), stamp, channel };
  }

  const row = new Row(stamp, channel, place.direction ?? packet.direction);
  row.id = word & MAX_EXTENDED_ID;
  row.extended = (word & EXTENDED_FLAG) !== 0;
  row.remote = (word & REMOTE_FLAG) !== 0;
  // Old kernels left the three bytes after a classic frame's length undefined.
  const isDefined = flags <= (BRS | ESI | FDF) && reserved === 0;
  const hasFdf = isDefined && longDlc === 0 && (flags & FDF) !== 0;
  row.fd = size > 8 || (place.isFd ?? (hasFdf || packet.wholeLength === FD_FRAME_SIZE));
  row.brs = row.fd && (flags & BRS) !== 0;
  row.esi = row.fd && (flags & ESI) !== 0;
  const hasLongDlc = isDefined && flags === 0 && size === 8 && longDlc > 8 && longDlc <= MAX_DLC;
  row.size = hasLongDlc && !row.fd ? longDlc : size;
  const length = row.fd ? size : dataLength(size, 'classic', row.remote);
  if (stored.length < length) {
    throw new MalformedLine(`only ${stored.length} of the ${length} data bytes were captured`);
  }
  return row.sizedEntry(stored.subarray(0, length));
}
