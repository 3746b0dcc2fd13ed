import type { BitTiming, Level, PhaseTiming } from './types.js';

/**
 * Where the next bit to be sampled lies. Nothing here ticks: it is all arithmetic on clock edges,
 * and an edge that ends a quantum stands for that quantum.
 */
export class BitClock {
  /** The first cycle of the bit's Sync quantum. */
  bitStart = 0;
  /** The edge that ends Phase1: the sample is the level of the cycle before it. */
  sampleAt = 0;
  /** False during Phase2 of the bit before. */
  started = true;
  /** The last sample was recessive, and no edge has synchronised since. */
  armed = true;

  // The current rate, in cycles.
  quantum = 0;
  toSample = 0;
  phase2 = 0;
  private jump = 0;
  private fast = false;

  constructor(private readonly timing: BitTiming) {
    this.load(timing.nominal);
    this.sampleAt = this.toSample;
  }

  /** The edge that ends the quantum in which `cycle` lies. */
  quantumEnd(cycle: number): number {
    if (this.quantum === 1) return cycle + 1;
    return this.bitStart + (Math.floor((cycle - this.bitStart) / this.quantum) + 1) * this.quantum;
  }

  /** The first start of a bit at or after `edge`, if the bits run on undisturbed. */
  freeStartFrom(edge: number): number {
    const period = this.toSample + this.phase2;
    return this.bitStart + Math.max(0, Math.ceil((edge - this.bitStart) / period)) * period;
  }

  /** Passes over the undisturbed recessive bits that were sampled before `edge`. */
  skipTo(edge: number): void {
    if (edge <= this.sampleAt) return;
    this.moveTo(this.freeStartFrom(edge - this.toSample));
    this.started = false;
  }

  /** Acts on a falling edge in the quantum that ends at `edge`; gives its phase error in cycles. */
  synchronise(edge: number, hard: boolean): number {
    this.armed = false;
    const quantumStart = edge - this.quantum;
    const error = quantumStart - this.bitStart;
    if (hard) this.moveTo(quantumStart);
    else if (error >= 0) this.sampleAt += Math.min(error, this.jump);
    else this.moveTo(this.bitStart - Math.min(-error, this.jump));
    return error;
  }

  /** Enters Phase2, at the rate that the sample has decided. */
  sampled(level: Level, fast: boolean): void {
    if (fast !== this.fast) {
      this.fast = fast;
      this.load(fast ? this.timing.data : this.timing.nominal);
    }
    this.moveTo(this.sampleAt + this.phase2);
    this.started = false;
    this.armed = level === 1;
  }

  copyFrom(other: BitClock): void {
    Object.assign(this, other);
  }

  /** On a quiet bus only the phase of the bits matters, not which of them came last. */
  key(freeRunning: boolean): string {
    if (freeRunning) return `~${this.bitStart % (this.toSample + this.phase2)}`;
    return `${this.bitStart},${this.sampleAt},${this.started},${this.armed}`;
  }

  private moveTo(bitStart: number): void {
    this.bitStart = bitStart;
    this.sampleAt = bitStart + this.toSample;
  }

  private load({ prescaler, tseg1, tseg2, sjw }: PhaseTiming): void {
    this.quantum = prescaler;
    this.toSample = (1 + tseg1) * prescaler;
    this.phase2 = tseg2 * prescaler;
    this.jump = sjw * prescaler;
  }
}
