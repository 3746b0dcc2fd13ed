import type { Frequency } from './time.js';

/** Half a period, exactly: `whole + remainder / denominator` picoseconds. */
export interface HalfPeriod {
  readonly whole: number;
  readonly remainder: number;
  readonly denominator: number;
}

const MIN_PERIOD = 2;
const MAX_PERIOD = 1e15;

/**
 * Keeps 48 significant bits. That drops the noise of decimal input, and treats a number and its
 * double alike, which is what keeps clocks of f and 2f on common edges.
 */
function toFraction(value: number): [numerator: bigint, denominator: bigint] {
  let scaled = value;
  let shift = 0n;
  for (; scaled < 2 ** 47; shift++) scaled *= 2;
  return [BigInt(Math.round(scaled)), 1n << shift];
}

function greatestDivisor(a: bigint, b: bigint): bigint {
  return b === 0n ? a : greatestDivisor(b, a % b);
}

function halfPeriodOf(rate: number | Frequency): HalfPeriod {
  const isPeriod = typeof rate === 'number';
  const period = isPeriod ? rate : 1e12 / rate?.hertz;
  if (!(period >= MIN_PERIOD && period <= MAX_PERIOD)) {
    throw new RangeError(`a clock's period must lie between 2 ps and 1000 s, not ${period} ps`);
  }
  const [top, bottom] = toFraction(isPeriod ? rate : rate.hertz);
  const [numerator, denominator] = isPeriod ? [top, 2n * bottom] : [500_000_000_000n * bottom, top];
  const divisor = greatestDivisor(numerator, denominator);
  return {
    whole: Number(numerator / denominator),
    remainder: Number((numerator % denominator) / divisor),
    denominator: Number(denominator / divisor),
  };
}

/**
 * The edge times of a clock, exactly as the kernel makes them. Each edge is its ideal time rounded
 * to the nearest picosecond, so the error never adds up.
 */
export class ClockGrid {
  /** In picoseconds; may be fractional. */
  readonly period: number;
  readonly firstRise: number;
  readonly halfPeriod: HalfPeriod;

  constructor(periodOrFrequency: number | Frequency, firstRise: number) {
    if (!Number.isSafeInteger(firstRise)) {
      throw new RangeError(`a clock's first edge needs a whole number of ps, not ${firstRise}`);
    }
    this.firstRise = firstRise;
    this.halfPeriod = halfPeriodOf(periodOrFrequency);
    const { whole, remainder, denominator } = this.halfPeriod;
    this.period = 2 * (whole + remainder / denominator);
  }

  riseTime(cycle: number): number {
    return this.edgeTime(2 * cycle);
  }

  /** The falling edge after rising edge `cycle`. */
  fallTime(cycle: number): number {
    return this.edgeTime(2 * cycle + 1);
  }

  /** Index of the first rising edge strictly after `time`; 0 before the first. */
  riseAfter(time: number): number {
    if (time < this.firstRise) return 0;
    if (time === Infinity) return Infinity;
    let cycle = Math.floor((time - this.firstRise) / this.period);
    // Rounding can put the estimate off by one either way.
    if (this.riseTime(cycle) > time) return cycle;
    do cycle++;
    while (this.riseTime(cycle) <= time);
    return cycle;
  }

  private edgeTime(edge: number): number {
    const { whole, remainder, denominator } = this.halfPeriod;
    const base = this.firstRise + edge * whole;
    if (remainder === 0 || edge === Infinity) return base;
    const product = edge * remainder;
    const estimate = product / denominator + 0.5;
    const carry = Math.floor(estimate);
    if (Math.abs(product) + denominator < 2 ** 50) return base + carry;
    // Floating point decides unless the edge lies too close to a half picosecond.
    const doubt = (Math.abs(estimate) + 1) * 2 ** -50;
    if (estimate - carry > doubt && carry + 1 - estimate > doubt) return base + carry;
    const nearest = Math.round(estimate);
    const exact = 2n * BigInt(edge) * BigInt(remainder);
    return base + (exact >= BigInt(2 * nearest - 1) * BigInt(denominator) ? nearest : nearest - 1);
  }
}
