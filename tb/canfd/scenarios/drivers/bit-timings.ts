// Bit timings as the register values that a driver writes.
import type { BitTiming } from '../../../../model/can/index.js';
import { unpack } from '../../../../model/canfd/register-access.js';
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
  const { BRP } = unpack(REG.BRPR, words.BRPR);
  const { TS1, TS2, SJW } = unpack(REG.BTR, words.BTR);
  const { DP_BRP, TDC, TDCOFF } = unpack(REG.DP_BRPR, words.DP_BRPR);
  const { DP_TS1, DP_TS2, DP_SJW } = unpack(REG.DP_BTR, words.DP_BTR);
  return {
    nominal: { prescaler: BRP + 1, tseg1: TS1 + 1, tseg2: TS2 + 1, sjw: SJW + 1 },
    data: { prescaler: DP_BRP + 1, tseg1: DP_TS1 + 1, tseg2: DP_TS2 + 1, sjw: DP_SJW + 1 },
    tdcOffset: TDC ? TDCOFF : undefined,
  };
}
