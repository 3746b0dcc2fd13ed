import { type ErrorKind, type Frame, formatFrame } from '../../../model/can/index.js';
import { errorReport } from './socketcan-errors.js';

/** `log2asc` takes second 0 for "not started", and would write a header before every frame in it. */
const FIRST_SECOND = 1;

/** One line of a candump log, without its line end. Time 0 is written as second 1. */
export function candumpLine(timePs: number, channel: string, frame: Frame): string {
  // python-can cannot read the suffix that gives a classic DLC above 8.
  const plain = frame.format === 'classic' && frame.dlc > 8 ? { ...frame, dlc: 8 } : frame;
  return `${stampText(timePs)} ${channel} ${formatFrame(plain)}`;
}

/** The same for an error frame, as SocketCAN reports one. */
export function candumpErrorLine(timePs: number, channel: string, kind: ErrorKind): string {
  const { id, data } = errorReport(kind);
  const report = `${id.toString(16)}#${Buffer.from(data).toString('hex')}`;
  return `${stampText(timePs)} ${channel} ${report.toUpperCase()}`;
}

function stampText(timePs: number): string {
  const digits = String(Math.round(timePs / 1e6) + FIRST_SECOND * 1e6).padStart(16, '0');
  return `(${digits.slice(0, -6)}.${digits.slice(-6)})`;
}
