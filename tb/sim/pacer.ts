import { performance } from 'node:perf_hooks';

const BREATH_MS = 100;
const TARGET_SLICE_MS = 5;
const MIN_FUEL = 16;
const MAX_FUEL = 1 << 16;

/** Decides when a run lets Node's event loop have a turn. It has no say in results. */
export class Pacer {
  /** How many instants the kernel may run before the wall clock is looked at again. */
  fuel = 256;
  private lastBreath = performance.now();
  private lastRefuel = this.lastBreath;

  /** Adapts `fuel` to the speed of the design, once it has been used up. */
  adapt(): void {
    const now = performance.now();
    const wanted = (this.fuel * TARGET_SLICE_MS) / Math.max(now - this.lastRefuel, 1e-3);
    this.fuel = Math.floor(Math.max(MIN_FUEL, Math.min(wanted, 2 * this.fuel, MAX_FUEL)));
    this.lastRefuel = now;
  }

  needsBreath(): boolean {
    return performance.now() - this.lastBreath >= BREATH_MS;
  }

  breathed(): void {
    this.lastBreath = performance.now();
  }
}
