import {
  type BitTiming,
  CanUsageError,
  cyclesPerBit,
  quantaPerBit,
  samplePointOf,
  solveBitTiming,
} from '../../model/can/index.js';
import { isUsageError, UsageError } from '../base/usage-error.js';
import type { Rates } from './bench.js';
import { TIMING_LIMITS } from './driver.js';
import { FASTEST_CAN_CLOCK_HZ, SLOWEST_CLOCK_HZ } from './random/clocks.js';

export interface ClockedTiming {
  readonly canClockHz: number;
  readonly timing: BitTiming;
}

const USUAL_CLOCKS_HZ = [8e6, 16e6, 20e6, 24e6, 40e6, 48e6, 60e6, 80e6];
/** 10 MHz is the slowest for 2 Mbit/s. */
const CHEAP_CLOCKS_HZ = USUAL_CLOCKS_HZ.toSpliced(1, 0, 10e6);
const FASTEST = { bitrate: 1e6, dataBitrate: 8e6 };
/** Fewer quanta leave too little margin for the jitter of real recordings. */
const ENOUGH_QUANTA = 20;
const SMALL_SAMPLE_ERROR = 1 / ENOUGH_QUANTA + 0.001;
const BITS_WITHOUT_EDGE = 10;
/** A measured rate this much above the core's fastest is that rate, from a fast clock. */
const CLOCK_ERROR = 1.02;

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

function bestClock(rates: Rates, clocks: readonly number[], enoughQuanta: number): ClockedTiming {
  checkRange(rates);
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
    return Math.round(1000 * samplePointError(timing, rates)) + Math.max(0, enoughQuanta - fastest);
  };
  return choices.reduce((best, choice) => (cost(choice) < cost(best) ? choice : best));
}

/**
 * Picks the `can_clk` that comes closest to the sample points, and of those the slowest with enough
 * quanta, because it simulates fastest.
 */
export function clockForRates(rates: Rates, fixedClockHz?: number): ClockedTiming {
  return bestClock(rates, fixedClockHz ? [fixedClockHz] : USUAL_CLOCKS_HZ, ENOUGH_QUANTA);
}

/** The same for a bus of simulated nodes alone, whose edges are exact and need no margin. */
export function clockForExactBus(rates: Rates, fixedClockHz?: number): ClockedTiming {
  return bestClock(rates, fixedClockHz ? [fixedClockHz] : CHEAP_CLOCKS_HZ, 0);
}

/** How far a receiver's samples lie from where they should, in bits of the fastest phase. */
function sampleError({ canClockHz, timing }: ClockedTiming, rates: Rates): number {
  const { bitrate, samplePoint, dataBitrate, dataSamplePoint = samplePoint } = rates;
  const nominalError = samplePointOf(timing.nominal) - samplePoint;
  const nominalQuantum = 1 / quantaPerBit(timing.nominal);
  if (!dataBitrate) return Math.abs(nominalError) + nominalQuantum;
  const dataCycles = cyclesPerBit(timing.data);
  const drift = BITS_WITHOUT_EDGE * Math.abs(canClockHz / dataCycles / dataBitrate - 1);
  // The data phase starts from the nominal sample point, and inherits its error.
  const inherited = (Math.abs(nominalError) * dataBitrate) / bitrate;
  const quantum = Math.max(timing.data.prescaler, timing.nominal.prescaler) / dataCycles;
  return Math.abs(samplePointOf(timing.data) - dataSamplePoint) + inherited + drift + quantum;
}

/**
 * The same for rates that were measured, which need not suit any usual clock. It then takes a
 * multiple of the nominal rate, and the data rate that comes nearest with it.
 */
export function clockForMeasured(measured: Rates): ClockedTiming {
  const capped = (rate: number, most: number) =>
    rate < CLOCK_ERROR * most ? Math.min(rate, most) : rate;
  const bitrate = capped(measured.bitrate, FASTEST.bitrate);
  const dataBitrate = measured.dataBitrate && capped(measured.dataBitrate, FASTEST.dataBitrate);
  const rates = { ...measured, bitrate, dataBitrate };
  checkRange(rates);

  const multiples = Array.from(
    { length: 73 },
    (_, step) => Math.ceil((SLOWEST_CLOCK_HZ + step * 1e6) / bitrate) * bitrate,
  );
  let best: ClockedTiming | undefined;
  for (const clock of [
    ...USUAL_CLOCKS_HZ,
    ...multiples.filter((hertz) => hertz <= FASTEST_CAN_CLOCK_HZ),
  ]) {
    const reachable =
      dataBitrate && Math.min(clock / Math.round(clock / dataBitrate), FASTEST.dataBitrate);
    try {
      const choice = clockForRates({ ...rates, dataBitrate: reachable }, clock);
      if (sampleError(choice, rates) <= SMALL_SAMPLE_ERROR) return choice;
      if (!best || sampleError(choice, rates) < sampleError(best, rates)) best = choice;
    } catch (error) {
      if (!isUsageError(error)) throw error;
    }
  }
  return best ?? clockForRates(rates);
}
