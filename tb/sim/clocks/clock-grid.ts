import type { Frequency } from '../time.js';

/** Half a period, exactly: `whole + remainder / denominator` picoseconds. */
export interface HalfPeriod {
  readonly whole: number;
  readonly remainder: number;
  readonly denominator: number;
}

/** How a clock departs from a plain one. */
export interface ClockShape {
  /** The share of the period in which it is high. */
  readonly duty?: number;
  /** How far an edge may lie from its ideal time, either way. */
  readonly jitter?: number;
  /** Chooses each edge's jitter. */
  readonly seed?: number;
}

/** A clock as kernel/clock.h runs it, from a rising edge on. */
export interface ClockSchedule extends HalfPeriod {
  /** The ideal time of that edge, and its number. */
  readonly next: number;
  readonly edge: number;
  /** An edge does `next += whole; error += remainder`, and a full denominator carries 1 ps. */
  readonly error: number;
  /** How much later the falling edges lie than with a duty cycle of one half. */
  readonly fallShift: number;
  readonly jitter: number;
  readonly seed: number;
}

const MAX_JITTER = 1e9;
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

function scrambled(start: number): number {
  let bits = Math.imul(start ^ (start >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/**
 * The edge times of a clock, exactly as the kernel makes them. Each edge is its ideal time rounded
 * to the nearest picosecond, so the error never adds up. Nor does jitter. Edge 2n is rising edge n.
 */
export class ClockGrid {
  /** In picoseconds; may be fractional. */
  readonly period: number;
  readonly firstRise: number;
  readonly halfPeriod: HalfPeriod;
  private readonly fallShift: number;
  private readonly jitter: number;
  private readonly seed: number;
  /** All edges lie `spacing` apart. */
  private readonly isEven: boolean;
  private readonly spacing: number;

  constructor(
    periodOrFrequency: number | Frequency,
    firstRise: number,
    { duty = 0.5, jitter = 0, seed = 0 }: ClockShape = {},
  ) {
    if (!Number.isSafeInteger(firstRise)) {
      throw new RangeError(`a clock's first edge needs a whole number of ps, not ${firstRise}`);
    }
    this.firstRise = firstRise;
    this.halfPeriod = halfPeriodOf(periodOrFrequency);
    const { whole, remainder, denominator } = this.halfPeriod;
    this.period = 2 * (whole + remainder / denominator);
    if (!(duty > 0 && duty < 1)) {
      throw new RangeError(`a duty cycle lies between 0 and 1, such as 0.25, not ${duty}`);
    }
    if (!(jitter >= 0 && jitter <= MAX_JITTER)) {
      throw new RangeError(`a clock's jitter is a time between 0 and 1 ms, not ${jitter}`);
    }
    this.fallShift = Math.round((duty - 0.5) * this.period) || 0;
    this.jitter = Math.round(jitter);
    this.seed = seed;
    this.isEven = remainder === 0 && this.fallShift === 0 && this.jitter === 0;
    this.spacing = whole;
    if (whole - Math.abs(this.fallShift) - 2 * this.jitter < 1) {
      const shape = `a duty cycle of ${duty} and ${this.jitter} ps of jitter`;
      throw new RangeError(`with ${shape}, the edges of a clock of ${this.period} ps would meet`);
    }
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
    if (time === Infinity) return Infinity;
    let cycle = Math.max(Math.floor((time - this.firstRise) / this.period), 0);
    // Rounding and jitter can put the estimate off by one either way.
    if (this.riseTime(cycle) > time) return cycle;
    do cycle++;
    while (this.riseTime(cycle) <= time);
    return cycle;
  }

  edgeTime(edge: number): number {
    return this.isEven === true ? this.firstRise + edge * this.spacing : this.unevenTime(edge);
  }

  private unevenTime(edge: number): number {
    const { fallShift, jitter } = this;
    const time = this.idealTime(edge);
    if (fallShift === 0 && jitter === 0) return time;
    return (
      time + (edge & 1) * fallShift + (scrambled(edge ^ this.seed) % (2 * jitter + 1)) - jitter
    );
  }

  scheduleFrom(cycle: number): ClockSchedule {
    const { fallShift, jitter, seed } = this;
    const { whole, remainder, denominator } = this.halfPeriod;
    const edge = 2 * cycle;
    // Starting half way to a carry rounds each edge to the nearest picosecond.
    const sum = BigInt(Math.floor(denominator / 2)) + BigInt(edge) * BigInt(remainder);
    const error = Number(sum % BigInt(denominator));
    const next = this.idealTime(edge);
    return { whole, remainder, denominator, next, edge, error, fallShift, jitter, seed };
  }

  private idealTime(edge: number): number {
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
