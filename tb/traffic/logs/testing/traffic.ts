import fc from 'fast-check';
import type { Frame } from '../../../../model/can/index.js';
import { anyFrame } from '../../../../model/can/testing/frames.js';

export interface Sent {
  readonly frame: Frame;
  /** Microseconds, from 0. */
  readonly time: number;
  /** From 1. */
  readonly bus: number;
  readonly isTx: boolean;
}

/** Few formats can give a classic DLC above 8, and none the reserved bits. */
const frames = anyFrame().map(({ srr, rrs, r0, ...frame }) =>
  frame.format === 'classic' ? { ...frame, dlc: Math.min(frame.dlc, 8) } : frame,
);

/** Frames of every kind on two buses, whole milliseconds apart. */
export function randomTraffic(seed: number, count: number): Sent[] {
  const draws = fc.tuple(frames, fc.integer({ min: 1, max: 40 }), fc.boolean(), fc.boolean());
  let time = 0;
  return fc
    .sample(draws, { seed, numRuns: count, unbiased: true })
    .map(([frame, gap, isSecond, isTx]) => {
      const sent = { frame, time, bus: isSecond ? 2 : 1, isTx };
      time += gap * 1000;
      return sent;
    });
}
