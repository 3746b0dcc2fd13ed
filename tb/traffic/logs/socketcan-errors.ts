import type { ErrorKind } from '../../../model/can/index.js';

/** The layout of SocketCAN's error reports, as in Linux's can/error.h. */
export const ERROR_FLAG = 0x20000000;
const PROTOCOL = 0x08;
const NO_ACK = 0x20;
const BUS_ERROR = 0x80;
const TYPE_BYTE = 2;
const LOCATION_BYTE = 3;
const IN_CRC = 0x08;
const IN_ACK_SLOT = 0x19;
const TYPE_BITS = { bit: 0x01, form: 0x02, stuff: 0x04 };
/** A bit error whose level is known. */
const LEVEL_BITS = 0x18;
const OVERLOAD = 0x20;

const OTHER_CLASSES: readonly [number, string][] = [
  [0x001, 'transmit timeout'],
  [0x002, 'lost arbitration'],
  [0x004, 'controller problem'],
  [0x010, 'transceiver problem'],
  [0x040, 'bus-off'],
  [0x100, 'controller restarted'],
];

export function errorReport(kind: ErrorKind): { id: number; data: Uint8Array } {
  const data = new Uint8Array(8);
  if (kind === 'ack') data[LOCATION_BYTE] = IN_ACK_SLOT;
  else if (kind === 'crc') data[LOCATION_BYTE] = IN_CRC;
  else data[TYPE_BYTE] = TYPE_BITS[kind];
  return { id: ERROR_FLAG | BUS_ERROR | PROTOCOL | (kind === 'ack' ? NO_ACK : 0), data };
}

export function describeErrorReport(id: number, data: ArrayLike<number>): string {
  const type = id & PROTOCOL ? (data[TYPE_BYTE] ?? 0) : 0;
  const location = id & PROTOCOL ? data[LOCATION_BYTE] : 0;
  const parts: string[] = [];
  if (type & (TYPE_BITS.bit | LEVEL_BITS)) parts.push('bit error');
  if (type & TYPE_BITS.form) parts.push('form error');
  if (type & TYPE_BITS.stuff) parts.push('stuff error');
  if (type & OVERLOAD) parts.push('overload');
  if (parts.length === 0 && location === IN_CRC) parts.push('crc error');
  if (id & NO_ACK || (parts.length === 0 && location === IN_ACK_SLOT)) parts.push('ack error');
  if (parts.length === 0 && id & (BUS_ERROR | PROTOCOL)) parts.push('bus error');
  for (const [bit, text] of OTHER_CLASSES) if (id & bit) parts.push(text);
  return parts.join(', ') || 'error frame';
}
