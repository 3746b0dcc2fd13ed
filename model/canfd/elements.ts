// What the core reads from a TX buffer, and what it writes to RX elements and TX events.
import type { Frame } from '../can/index.js';
import { maskOf, pack } from './register-access.js';
import { dataWords, fillData, formatBits, frameOfHeader, idWord, WORD } from './words.js';

const { ID_EXT, RTR, IDE } = WORD.ID.fields;
const COPIED_TO_EVENT = maskOf(WORD.TX_DLC) & ~WORD.TX_DLC.fields.EFC.mask;

/** Of two pending buffers, the one with the lower number goes first. */
export function priorityOf(id: number): number {
  return (id & IDE.mask ? id : id & ~(ID_EXT.mask | RTR.mask)) >>> 0;
}

export function frameOfBuffer(buffer: Uint32Array, rateSwitchDisabled: boolean): Frame {
  const dlc = rateSwitchDisabled ? buffer[1] & ~WORD.TX_DLC.fields.BRS.mask : buffer[1];
  return fillData(frameOfHeader(buffer[0], dlc, 'tx'), buffer.subarray(2));
}

export function logsEvent(buffer: Uint32Array): boolean {
  return (buffer[1] & WORD.TX_DLC.fields.EFC.mask) !== 0;
}

/** Only the words that the core writes: later ones keep their contents. */
export function receivedWords(frame: Frame, filter: number, timestamp: number): number[] {
  const rest = pack(WORD.RX_DLC, { ESI: Number(frame.esi), FILTER: filter, TIMESTAMP: timestamp });
  return [idWord(frame), (formatBits(frame) | rest) >>> 0, ...dataWords(frame.data)];
}

export function eventWords(buffer: Uint32Array, type: number, timestamp: number): number[] {
  const rest = pack(WORD.EVENT_DLC, { ET: type, TIMESTAMP: timestamp });
  return [buffer[0], ((buffer[1] & COPIED_TO_EVENT) | rest) >>> 0];
}
