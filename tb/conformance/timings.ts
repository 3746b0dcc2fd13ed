import type { PhaseTiming } from '../../model/can/index.js';
import type { NamedTiming } from './adapter.js';

export function phase(prescaler: number, tseg1: number, tseg2: number, sjw: number): PhaseTiming {
  return { prescaler, tseg1, tseg2, sjw };
}

/** SJW is mostly below Phase2, which leaves room for edges that are early by more than SJW. */
export const TIMINGS: readonly NamedTiming[] = [
  // 125 and 500 kbit/s.
  { name: 'slow', clockHz: 8e6, nominal: phase(4, 11, 4, 2), data: phase(2, 4, 3, 2) },
  // 500 kbit/s and 2 Mbit/s.
  { name: 'typical', clockHz: 16e6, nominal: phase(1, 25, 6, 4), data: phase(1, 5, 2, 1) },
  // 1 and 8 Mbit/s.
  { name: 'fastest', clockHz: 40e6, nominal: phase(2, 14, 5, 4), data: phase(1, 2, 2, 1) },
  // The fewest clock cycles in a bit: 8 and 5.
  { name: 'tightest', clockHz: 8e6, nominal: phase(1, 5, 2, 2), data: phase(1, 2, 2, 2) },
];
