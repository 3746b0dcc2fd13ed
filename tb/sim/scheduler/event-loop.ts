// Lets Node's event loop run now and then, so that signals, timers and output are served.
import { performance } from 'node:perf_hooks';
import { setImmediate } from 'node:timers/promises';

const YIELD_MS = 100;
const YIELD_MS_DURING_IO = 1;
const TARGET_SLICE_MS = 5;
const MIN_STEP_BUDGET = 16;
const MAX_STEP_BUDGET = 1 << 16;

// Shared by all simulations, since many short ones starve the event loop just like a long one.
let lastYield = performance.now();
let waitingForIo = 0;

/** True if Node's event loop should run now. When it runs changes no result. */
export function mustYield(): boolean {
  return performance.now() - lastYield >= (waitingForIo > 0 ? YIELD_MS_DURING_IO : YIELD_MS);
}

export async function yieldToEventLoop(): Promise<void> {
  await setImmediate();
  lastYield = performance.now();
}

/** Makes the other simulations yield more often until `io` is done. */
export async function withEventLoop<T>(io: Promise<T>): Promise<T> {
  waitingForIo++;
  try {
    return await io;
  } finally {
    waitingForIo--;
  }
}

/** Keeps the kernel's runs short, however fast or slow the design is. */
export class StepLimiter {
  /** How many instants the kernel may run before real time is checked again. */
  stepBudget = 256;
  private lastAdapted = performance.now();

  /** Adapts `stepBudget` to the speed of the design, once it has been used up. */
  adapt(): void {
    const now = performance.now();
    const wanted = (this.stepBudget * TARGET_SLICE_MS) / Math.max(now - this.lastAdapted, 1e-3);
    this.stepBudget = Math.floor(
      Math.max(MIN_STEP_BUDGET, Math.min(wanted, 2 * this.stepBudget, MAX_STEP_BUDGET)),
    );
    this.lastAdapted = now;
  }
}
