import { type Frame, parseFrame } from '../../../model/can/index.js';
import { canXl, fdFrame } from './frames.js';
import { describeErrorReport, ERROR_FLAG } from './socketcan-errors.js';
import type { Entry, Stamp } from './types.js';

const XL = /^[0-9a-f]+#(?:##|[0-9a-f]{2}:)/i;
const ERROR_REPORT = /^([2367abef][0-9a-f]{7})#(?:#[0-9a-f])?((?:\.?[0-9a-f]{2}){0,64})$/i;
const FD = /^([0-9a-f]{3}|[0-9a-f]{8})##([0-9a-f])((?:\.?[0-9a-f]{2}){0,64})$/i;

/** A note that someone has added. `#1122` is none: it is a frame that has lost its identifier. */
export const COMMENT = /^(?:\/\/|;|#(?!#?[0-9a-f]+$|r\d?$))/i;

function bytesOf(digits: string): Uint8Array {
  return Buffer.from(digits.replaceAll('.', ''), 'hex');
}

/** Reads a word such as `123#1122`. */
export function cansendEntry(
  word: string,
  stamp?: Stamp,
  channel?: string,
  direction?: 'rx' | 'tx',
): Entry {
  if (XL.test(word)) return canXl(channel);
  const report = ERROR_REPORT.exec(word);
  if (report) {
    const id = Number.parseInt(report[1], 16) & ~ERROR_FLAG;
    return { kind: 'error', error: describeErrorReport(id, bytesOf(report[2])), stamp, channel };
  }
  return {
    kind: 'frame',
    frame: paddedFdFrame(word) ?? parseFrame(word),
    stamp,
    channel,
    direction,
  };
}

/** Unlike `parseFrame`, it takes any flags digit and any length, as `cansend` does. */
function paddedFdFrame(word: string): Frame | undefined {
  const [, id, digit, data] = FD.exec(word) ?? [];
  if (id === undefined) return undefined;
  const flags = Number.parseInt(digit, 16);
  const [brs, esi] = [(flags & 1) !== 0, (flags & 2) !== 0];
  return fdFrame(
    { id: Number.parseInt(id, 16), extended: id.length === 8, brs, esi },
    bytesOf(data),
  );
}

/** Whether more bytes, or a remote frame's length, could have followed the word. */
export function couldGoOn(word: string, frame: Frame): boolean {
  if (frame.remote) return /r$/i.test(word);
  return frame.data.length < (frame.format === 'fd' ? 64 : 8) || wasPadded(word, frame);
}

export function wasPadded(word: string, frame: Frame): boolean {
  const data = FD.exec(word)?.[3];
  return data !== undefined && bytesOf(data).length < frame.data.length;
}
