import type { TimingLimits } from '../index.js';

/** The ranges of PG223's timing registers. */
export const LIMITS: TimingLimits = {
  nominal: { prescaler: 256, tseg1: 256, tseg2: 128, sjw: 128, minCycles: 8 },
  data: { prescaler: 256, tseg1: 32, tseg2: 16, sjw: 16, minCycles: 5 },
};
