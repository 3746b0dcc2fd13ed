import { performance } from 'node:perf_hooks';
import { setImmediate } from 'node:timers/promises';

const BREATH_MS = 100;
const TARGET_SLICE_MS = 5;
const MIN_FUEL = 16;
const MAX_FUEL = 1 << 16;

// Shared by all simulations, since many short ones starve the event loop just like a long one.
let lastBreath = performance.now();

/** True if Node's event loop is due a turn. That has no say in results. */
export function needsBreath(): boolean {
  return performance.now() - lastBreath >= BREATH_MS;
}

export async function breathe(): Promise<void> {
  await setImmediate();
  lastBreath = performance.now();
}

/** Keeps the kernel's runs short, however fast or slow the design is. */
export class Pacer {
  /** How many instants the kernel may run before the wall clock is looked at again. */
  fuel = 256;
  private lastRefuel = performance.now();

  /** Adapts `fuel` to the speed of the design, once it has been used up. */
  adapt(): void {
    const now = performance.now();
    const wanted = (this.fuel * TARGET_SLICE_MS) / Math.max(now - this.lastRefuel, 1e-3);
    this.fuel = Math.floor(Math.max(MIN_FUEL, Math.min(wanted, 2 * this.fuel, MAX_FUEL)));
    this.lastRefuel = now;
  }
}
