// What a scenario can read from a rig and compare, and how a failure shows it.
import { type Frame, formatFrame } from '../../../../model/can/index.js';
import type { InterruptFlag, REG } from '../../../../model/canfd/registers.js';
import { hex } from '../../../base/hex.js';

/** The values of SR on an idle bus, without errors and with TDCV 0. */
export const STATUS = {
  configuration: 0x001,
  normal: 0x098,
  busy: 0x0a8,
  warning: 0x0d8,
  passive: 0x1d8,
  sleep: 0x094,
  loopback: 0x092,
  snoop: 0x1098,
  exception: 0x288,
  busOff: 0x108,
  recovering: 0x508,
} as const;

export type ErrorBit = keyof typeof REG.ESR.fields;

/** What a scenario can expect. Lists hold what has come up since they were last looked at. */
export interface Observed {
  readonly SR: number;
  readonly MSR: number;
  readonly TRR: number;
  readonly TCR: number;
  readonly TEC: number;
  readonly REC: number;
  readonly TDCV: number;
  /** The bits of ESR, in any order. */
  readonly errors: readonly ErrorBit[];
  /** The flags of ISR but for TSCNT_OFLW, in any order. */
  readonly flags: readonly InterruptFlag[];
  /** The frames that the partner has received. */
  readonly heard: readonly Frame[];
  /** The frames that the core has stored. */
  readonly stored: readonly Frame[];
  /** The dominant pulses on `can_phy_tx`, in nominal bits. */
  readonly pulses: readonly number[];
}

/** Frames may also be given as text. */
export type Expected = Partial<Omit<Observed, 'heard' | 'stored'>> & {
  readonly [Key in 'heard' | 'stored']?: readonly (Frame | string)[];
};

export function readable(key: keyof Observed, value: unknown): unknown {
  if (key === 'heard' || key === 'stored') return (value as Frame[]).map(describeFrame);
  if (key === 'errors' || key === 'flags') return (value as string[]).toSorted();
  return /^(M?SR|T[RC]R)$/.test(key) ? hex(value as number) : value;
}

function describeFrame(frame: Frame | string): string {
  if (typeof frame === 'string') return frame;
  return `${formatFrame(frame)}${frame.srr === 0 ? ' SRR=0' : ''}${frame.rrs ? ' RRS=1' : ''}`;
}
