import {
  CanUsageError,
  dataLength,
  type Frame,
  type Level,
  MAX_BASE_ID,
  MAX_EXTENDED_ID,
  makeFrame,
} from '../../../model/can/index.js';
import type { Random } from '../../sim/index.js';

/** What is given is fixed; the rest is drawn so as to fit. */
export interface FrameConstraints {
  readonly id?: number | readonly [min: number, max: number];
  readonly extended?: boolean;
  readonly format?: Frame['format'];
  readonly remote?: boolean;
  readonly brs?: boolean;
  /** False unless given, since only an error-passive controller sends ESI = 1. */
  readonly esi?: boolean;
  readonly dlc?: number;
  /** The most data bytes. */
  readonly maxLength?: number;
  /** Also draws unusual levels for SRR, RRS and r0, which receivers must accept. */
  readonly reservedBits?: boolean;
}

const DLCS = Array.from({ length: 16 }, (_, dlc) => dlc);
/** Repeated, each of these gives a stuff bit every four or five bits. */
const STUFFING_BYTES = [0x00, 0xff, 0x78, 0x3c, 0x1e, 0x0f, 0x87, 0xc3, 0xe1, 0xf0];
const CORNER_BASE_IDS = [0x555, 0x2aa, 0x078, 0x41f, 0x707, 0x7ef, 0x7f0, 0x010];
const CORNER_EXTENDED_IDS = [0x15555555, 0x0aaaaaaa, 0x07c30f0f, 0x1fbfffff, 0x00400000, 0x7ff];

/** A frame of any format and length, with a leaning towards boundary IDs and stuffing corners. */
export function randomFrame(random: Random, constraints: FrameConstraints = {}): Frame {
  const { esi = false } = constraints;
  const format = constraints.format ?? drawFormat(random, constraints);
  const fd = format === 'fd';
  const remote = constraints.remote ?? (!fd && random.chance(0.2));
  const brs = constraints.brs ?? (fd && random.chance(0.7));
  const dlc = drawDlc(random, format, remote, constraints);
  const data = drawData(random, dataLength(dlc, format, remote) ?? 0);
  const drawLevel = () => (constraints.reservedBits ? (random.int(0, 1) as Level) : undefined);
  const [srr, rrs, r0] = [drawLevel(), drawLevel(), drawLevel()];
  const { id, extended } = drawId(random, constraints);
  return makeFrame({ id, extended, format, remote, brs, esi, dlc, data, srr, rrs, r0 });
}

function drawFormat(random: Random, constraints: FrameConstraints): Frame['format'] {
  const { brs, esi, remote, dlc = 0, maxLength = Infinity } = constraints;
  if (brs || esi) return 'fd';
  if (remote || dataLength(dlc, 'fd') > maxLength) return 'classic';
  return random.chance(0.55) ? 'fd' : 'classic';
}

function drawDlc(
  random: Random,
  format: Frame['format'],
  remote: boolean,
  { dlc: given, maxLength = Infinity }: FrameConstraints,
): number {
  const tooLong = (dlc: number) => dataLength(dlc, format, remote) > maxLength;
  const fitting = (given === undefined ? DLCS : [given]).filter((dlc) => !tooLong(dlc));
  if (fitting.length === 0) {
    throw new CanUsageError(`No frame that fits the rest has at most ${maxLength} data bytes`);
  }
  const weight = (dlc: number) => (format === 'classic' && dlc > 8 ? 1 : 4);
  return random.weighted(fitting.map((dlc) => [weight(dlc), dlc]));
}

function drawId(random: Random, constraints: FrameConstraints): Pick<Frame, 'id' | 'extended'> {
  const { id = [0, MAX_EXTENDED_ID] } = constraints;
  const [min, limit] = typeof id === 'number' ? [id, id] : id;
  const extended = constraints.extended ?? (min > MAX_BASE_ID || random.chance(0.5));
  if (min === limit) return { id: min, extended };
  const max = Math.min(limit, extended ? MAX_EXTENDED_ID : MAX_BASE_ID);
  if (!(min <= max)) {
    const kind = extended ? 'extended' : 'base';
    throw new CanUsageError(`No ${kind} ID lies in the range from ${min} to ${limit}`);
  }
  if (random.chance(0.7)) return { id: random.int(min, max), extended };
  const corners = [
    min,
    min + 1,
    max - 1,
    max,
    ...(extended ? CORNER_EXTENDED_IDS : CORNER_BASE_IDS),
  ];
  return { id: random.pick(corners.filter((corner) => corner >= min && corner <= max)), extended };
}

function drawData(random: Random, length: number): Uint8Array {
  const data = random.bytes(length);
  const style = random.weighted([
    [5, 'plain'],
    [2, 'repeated'],
    [1, 'runs'],
    [2, 'ends in a run'],
  ]);
  if (style === 'repeated') return data.fill(random.pick(STUFFING_BYTES));
  if (style === 'runs') return data.map(() => random.pick(STUFFING_BYTES));
  // Exactly five equal bits before the CRC field, where dynamic and fixed stuffing meet.
  if (style === 'ends in a run' && length > 0) data[length - 1] = random.pick([0xa0, 0x5f]);
  return data;
}
