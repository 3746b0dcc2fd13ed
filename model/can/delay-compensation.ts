import type { ReceivePath } from './receive-path.js';
import type { Level } from './types.js';

const LARGEST_TDCV = 127;
/** More bits than can start within the largest TDCV, at three cycles a bit. A power of two. */
const MOST_IN_FLIGHT = 64;

/** Measures a transmitter's loop delay, and checks its data bits at their secondary sample points. */
export class DelayCompensation {
  tdcv = 0;
  /** The cycle in which the measured edge went out; -1 while nothing is measured. */
  private measuringFrom = -1;
  /** The first cycle in which a comparison failed; -1 if none has. */
  private mismatchAt = -1;
  /** A ring of the comparisons to come, each as twice its cycle plus the level sent. */
  private pending: number[] = [];
  private head = 0;
  private count = 0;

  constructor(
    private readonly offset: number,
    private readonly rx: ReceivePath,
  ) {}

  get measuring(): boolean {
    return this.measuringFrom >= 0;
  }

  startMeasuring(cycle: number): void {
    this.measuringFrom = cycle;
  }

  /** The edge after the cycle in which the measured edge comes back, or Infinity. */
  get measuredAt(): number {
    const from = this.measuringFrom;
    return (this.rx.levelAt(from) === 0 ? from : this.rx.nextFall) + 1;
  }

  /** Completes the measurement if the edge came back before `edge`. */
  measure(edge: number): void {
    if (this.measuredAt > edge) return;
    this.tdcv = Math.min(LARGEST_TDCV, this.measuredAt - 1 - this.measuringFrom + this.offset);
    this.measuringFrom = -1;
  }

  /** A data-phase bit will start in `cycle`. */
  expect(cycle: number, level: Level): void {
    this.pending[(this.head + this.count++) % MOST_IN_FLIGHT] = 2 * (cycle + this.tdcv) + level;
  }

  /** Makes the comparisons of the cycles before `edge`. */
  compare(edge: number): void {
    while (this.count > 0 && this.pending[this.head] < 2 * edge) {
      const entry = this.pending[this.head];
      const cycle = Math.floor(entry / 2);
      if (this.mismatchAt < 0 && this.rx.levelAt(cycle) !== entry - 2 * cycle) {
        this.mismatchAt = cycle;
      }
      this.head = (this.head + 1) % MOST_IN_FLIGHT;
      this.count--;
    }
  }

  failedBefore(cycle: number): boolean {
    return this.mismatchAt >= 0 && this.mismatchAt < cycle;
  }

  /** Drops the measurement or the comparisons that are under way. */
  stop(): void {
    this.measuringFrom = this.mismatchAt = -1;
    this.head = this.count = 0;
  }

  copyFrom(other: DelayCompensation): void {
    this.tdcv = other.tdcv;
    this.measuringFrom = other.measuringFrom;
    this.mismatchAt = other.mismatchAt;
    this.pending = other.inFlight();
    this.head = 0;
    this.count = other.count;
  }

  key(): string {
    return `${this.tdcv},${this.measuringFrom},${this.mismatchAt},${this.inFlight()}`;
  }

  private inFlight(): number[] {
    const entries: number[] = [];
    for (let i = 0; i < this.count; i++)
      entries.push(this.pending[(this.head + i) % MOST_IN_FLIGHT]);
    return entries;
  }
}
