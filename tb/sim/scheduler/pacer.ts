import { performance } from 'node:perf_hooks';
import { setImmediate } from 'node:timers/promises';

const BREATH_MS = 100;
const BREATH_MS_DURING_IO = 1;
const TARGET_SLICE_MS = 5;
const MIN_FUEL = 16;
const MAX_FUEL = 1 << 16;

// Shared by all simulations, since many short ones starve the event loop just like a long one.
let lastBreath = performance.now();
let waitingForIo = 0;

/** True if Node's event loop is due a turn. That has no say in results. */
export function needsBreath(): boolean {
  return performance.now() - lastBreath >= (waitingForIo > 0 ? BREATH_MS_DURING_IO : BREATH_MS);
}

export async function breathe(): Promise<void> {
  await setImmediate();
  lastBreath = performance.now();
}

/** Has the other simulations make room for the event loop until `io` is done. */
export async function withEventLoop<T>(io: Promise<T>): Promise<T> {
  waitingForIo++;
  try {
    return await io;
  } finally {
    waitingForIo--;
  }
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
