// Bit timings as the register values that a driver writes.
import type { BitTiming } from '../../../../model/can/index.js';
import { engineConfig } from '../../../../model/canfd/engine-link.js';
import { REG } from '../../../../model/canfd/registers.js';
import type { BenchOptions } from '../../bench.js';
import type { CheckedHost } from '../rig/checked-host.js';

const TIMING_REGISTERS = ['BRPR', 'BTR', 'DP_BRPR', 'DP_BTR'] as const;
export type TimingWords = Readonly<Record<(typeof TIMING_REGISTERS)[number], number>>;

/** All the values in this folder are for this `can_clk`. */
export const CLOCKS: BenchOptions = { canClockHz: 80e6, hostClockHz: 100e6 };

export const AT_500K_AND_2M: TimingWords = {
  BRPR: 0,
  BTR: 0x001f1f7e,
  DP_BRPR: 0x00012000,
  DP_BTR: 0x0007071e,
};
export const AT_1M_AND_4M: TimingWords = {
  BRPR: 0,
  BTR: 0x000f0f3e,
  DP_BRPR: 0x00011000,
  DP_BTR: 0x0003030e,
};

export async function writeTiming(host: CheckedHost, words: TimingWords): Promise<void> {
  for (const name of TIMING_REGISTERS) await host.write(REG[name], words[name]);
}

/** The same timing, for the bench and its partners. */
export function timingOf(words: TimingWords): BitTiming {
  const byOffset = new Map(TIMING_REGISTERS.map((name) => [REG[name].offset, words[name]]));
  return engineConfig((offset) => byOffset.get(offset) ?? 0).timing;
}
