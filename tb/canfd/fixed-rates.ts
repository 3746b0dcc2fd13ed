import {
  type BitTiming,
  CanUsageError,
  cyclesPerBit,
  quantaPerBit,
  samplePointOf,
  solveBitTiming,
} from '../../model/can/index.js';
import type { Rates } from './bench.js';
import { TIMING_LIMITS } from './driver.js';
import { UsageError } from './usage-error.js';

export interface ClockedTiming {
  readonly canClockHz: number;
  readonly timing: BitTiming;
}

const USUAL_CLOCKS_HZ = [8e6, 16e6, 20e6, 24e6, 40e6, 48e6, 60e6, 80e6];
const FASTEST = { bitrate: 1e6, dataBitrate: 8e6 };
/** Fewer quanta leave too little margin for the jitter of real recordings. */
const ENOUGH_QUANTA = 20;

function samplePointError({ nominal, data }: BitTiming, rates: Rates): number {
  const dataError = Math.abs(samplePointOf(data) - (rates.dataSamplePoint ?? rates.samplePoint));
  return Math.abs(samplePointOf(nominal) - rates.samplePoint) + (rates.dataBitrate ? dataError : 0);
}

function checkRange({ bitrate, dataBitrate = bitrate }: Rates): void {
  const refuse = (what: string, rate: number, why: string, nearest: number): never => {
    throw new UsageError(`A ${what} of ${rate} bit/s is ${why}; the nearest is ${nearest} bit/s`);
  };
  const tooFast = 'more than the core supports';
  if (bitrate > FASTEST.bitrate) refuse('bit rate', bitrate, tooFast, FASTEST.bitrate);
  if (dataBitrate > FASTEST.dataBitrate) {
    refuse('data bit rate', dataBitrate, tooFast, FASTEST.dataBitrate);
  }
  if (dataBitrate < bitrate) refuse('data bit rate', dataBitrate, 'below the nominal one', bitrate);
}

/**
 * Picks the `can_clk` that comes closest to the sample points, and of those the slowest with enough
 * quanta, because it simulates fastest.
 */
export function clockForRates(rates: Rates, fixedClockHz?: number): ClockedTiming {
  checkRange(rates);
  const clocks = fixedClockHz ? [fixedClockHz] : USUAL_CLOCKS_HZ;
  const choices: ClockedTiming[] = [];
  let refusal: unknown;
  for (const canClockHz of clocks) {
    try {
      const timing = solveBitTiming({ ...rates, clockHz: canClockHz }, TIMING_LIMITS);
      choices.push({ canClockHz, timing });
    } catch (error) {
      if (!(error instanceof CanUsageError)) throw error;
      refusal = error;
    }
  }
  if (choices.length === 0) throw refusal;

  const cost = ({ timing }: ClockedTiming): number => {
    const fastest = rates.dataBitrate ? cyclesPerBit(timing.data) : quantaPerBit(timing.nominal);
    return (
      Math.round(1000 * samplePointError(timing, rates)) + Math.max(0, ENOUGH_QUANTA - fastest)
    );
  };
  return choices.reduce((best, choice) => (cost(choice) < cost(best) ? choice : best));
}
