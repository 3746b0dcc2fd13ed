import type { BitTiming, PhaseTiming } from './types.js';
import { CanUsageError } from './usage-error.js';

/** The largest values that a controller takes, and the fewest clock cycles in a bit. */
export interface PhaseLimits {
  readonly prescaler: number;
  readonly tseg1: number;
  readonly tseg2: number;
  readonly sjw: number;
  readonly minCycles: number;
}

export interface TimingLimits {
  readonly nominal: PhaseLimits;
  readonly data: PhaseLimits;
  /** The largest offset for delay compensation; 63 if absent. */
  readonly tdcOffset?: number;
}

export interface BitRates {
  readonly clockHz: number;
  readonly bitrate: number;
  /** A fraction of the bit. */
  readonly samplePoint: number;
  /** If absent, the data phase gets the reachable rate nearest to the nominal one. */
  readonly dataBitrate?: number;
  /** If absent, as `samplePoint`. */
  readonly dataSamplePoint?: number;
}

/** Sync, and one quantum on each side of the sample point. */
const FEWEST_QUANTA = 3;
const LARGEST_TDC_PRESCALER = 2;
const DEFAULT_LARGEST_TDC_OFFSET = 63;
const ROUNDING = 1e-9;

export function quantaPerBit(phase: PhaseTiming): number {
  return 1 + phase.tseg1 + phase.tseg2;
}

export function cyclesPerBit(phase: PhaseTiming): number {
  return phase.prescaler * quantaPerBit(phase);
}

export function samplePointOf(phase: PhaseTiming): number {
  return (1 + phase.tseg1) / quantaPerBit(phase);
}

/**
 * Finds the timing that gives the rates exactly (to a whole bit/s) with the closest sample points.
 * Among equals, the data phase takes the smallest prescaler, and the nominal phase the same one if
 * it can, or else its smallest. Throws a usage error that names the nearest rate within reach.
 */
export function solveBitTiming(rates: BitRates, limits: TimingLimits): BitTiming {
  const { clockHz, bitrate, samplePoint, dataBitrate, dataSamplePoint = samplePoint } = rates;
  checkPositive(clockHz, 'clock frequency');
  checkSamplePoint(samplePoint, 'sample point');
  checkSamplePoint(dataSamplePoint, 'data sample point');
  const nominalCycles = exactCycles(clockHz, bitrate, limits.nominal, 'bit rate');
  const dataCycles =
    dataBitrate === undefined
      ? nearestCycles(clockHz, bitrate, limits.data)
      : exactCycles(clockHz, dataBitrate, limits.data, 'data bit rate');

  const [data] = bestSplits(dataCycles, dataSamplePoint, limits.data);
  const nominals = bestSplits(nominalCycles, samplePoint, limits.nominal);
  const shared = nominals.find((phase) => phase.prescaler === data.prescaler);
  const nominal = dataBitrate !== undefined && shared !== undefined ? shared : nominals[0];
  if (data.prescaler > LARGEST_TDC_PRESCALER) return { nominal, data };
  const largestOffset = limits.tdcOffset ?? DEFAULT_LARGEST_TDC_OFFSET;
  return { nominal, data, tdcOffset: Math.min((1 + data.tseg1) * data.prescaler, largestOffset) };
}

/**
 * The largest relative error that every node's clock may have, by the five conditions of
 * ISO 11898-1. `propagationCycles`, the round trip of the bus, is not available to Phase1.
 */
export function oscillatorTolerance({ nominal, data }: BitTiming, propagationCycles = 0): number {
  const nominalBit = quantaPerBit(nominal);
  const dataBit = quantaPerBit(data);
  const nominalJump = Math.min(nominal.sjw, nominal.tseg2);
  const dataJump = Math.min(data.sjw, data.tseg2);
  const phase1 = nominal.tseg1 - Math.ceil(propagationCycles / nominal.prescaler);
  const phase = Math.min(phase1, nominal.tseg2);
  const ratio = nominal.prescaler / data.prescaler;
  const tolerance = Math.min(
    nominalJump / (20 * nominalBit),
    phase / (2 * (13 * nominalBit - nominal.tseg2)),
    dataJump / (20 * dataBit),
    phase / (2 * ((6 * dataBit - data.tseg2) / ratio + 7 * nominalBit)),
    (dataJump - Math.max(0, ratio - 1)) /
      (2 * ((2 * nominalBit - nominal.tseg2) * ratio + data.tseg2 + 4 * dataBit)),
  );
  return Math.max(0, tolerance);
}

/** Throws a usage error unless every part of the timing is a whole number that can work. */
export function checkBitTiming({ nominal, data, tdcOffset }: BitTiming): void {
  checkPhase(nominal, 'nominal');
  checkPhase(data, 'data');
  if (tdcOffset !== undefined) checkWhole(tdcOffset, 0, 'TDC', 'offset');
}

function checkPhase(phase: PhaseTiming, name: string): void {
  checkWhole(phase.prescaler, 1, name, 'prescaler');
  checkWhole(phase.tseg1, 1, name, 'tseg1');
  checkWhole(phase.tseg2, 1, name, 'tseg2');
  checkWhole(phase.sjw, 1, name, 'sjw');
}

function checkWhole(value: number, least: number, owner: string, part: string): void {
  if (Number.isInteger(value) && value >= least) return;
  throw new CanUsageError(
    `The ${owner} ${part} is ${value}, but must be a whole number from ${least}`,
  );
}

function checkPositive(value: number, what: string): void {
  if (Number.isFinite(value) && value > 0) return;
  throw new CanUsageError(`The ${what} is ${value}, but must be a number above 0`);
}

function checkSamplePoint(value: number, what: string): void {
  if (value > 0 && value < 1) return;
  throw new CanUsageError(`The ${what} is ${value}, but must lie between 0 and 1`);
}

function exactCycles(clockHz: number, bitrate: number, limits: PhaseLimits, what: string): number {
  checkPositive(bitrate, what);
  const cycles = nearestCycles(clockHz, bitrate, limits);
  const nearest = clockHz / cycles;
  // Rates such as 83333 1/3 can only be written rounded.
  if (Math.abs(nearest - bitrate) < 1) return cycles;
  throw new CanUsageError(
    `A ${what} of ${bitrate} bit/s cannot be reached with a clock of ${clockHz / 1e6} MHz; ` +
      `the nearest is ${Math.round(nearest)} bit/s`,
  );
}

/** The length of a bit, within the limits, whose rate is nearest to `bitrate`. */
function nearestCycles(clockHz: number, bitrate: number, limits: PhaseLimits): number {
  const miss = (cycles: number) => Math.abs(clockHz / cycles - bitrate);
  const most = 1 + limits.tseg1 + limits.tseg2;
  let best: number | undefined;
  for (let prescaler = 1; prescaler <= limits.prescaler; prescaler++) {
    const fewest = Math.max(FEWEST_QUANTA, Math.ceil(limits.minCycles / prescaler));
    if (fewest > most) continue;
    const quanta = clockHz / bitrate / prescaler;
    for (const rounded of [Math.floor(quanta), Math.ceil(quanta)]) {
      const cycles = prescaler * clamp(rounded, fewest, most);
      if (best === undefined || miss(cycles) < miss(best)) best = cycles;
    }
  }
  if (best === undefined) throw new CanUsageError('The timing limits allow no bit at all');
  return best;
}

/** The ways to split a bit that come closest to the sample point, smallest prescaler first. */
function bestSplits(cycles: number, samplePoint: number, limits: PhaseLimits): PhaseTiming[] {
  const splits: PhaseTiming[] = [];
  for (let prescaler = 1; prescaler <= limits.prescaler; prescaler++) {
    if (cycles % prescaler !== 0) continue;
    const segments = cycles / prescaler - 1;
    const shortest = Math.max(1, segments - limits.tseg2);
    const longest = Math.min(limits.tseg1, segments - 1);
    if (shortest > longest) continue;
    const tseg1 = clamp(Math.round(samplePoint * (segments + 1)) - 1, shortest, longest);
    const tseg2 = segments - tseg1;
    splits.push({ prescaler, tseg1, tseg2, sjw: Math.min(tseg1, tseg2, limits.sjw) });
  }
  const miss = (phase: PhaseTiming) => Math.abs(samplePointOf(phase) - samplePoint);
  const closest = Math.min(...splits.map(miss));
  return splits.filter((phase) => miss(phase) <= closest + ROUNDING);
}

function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}
