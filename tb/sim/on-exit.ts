import { createRequire } from 'node:module';
import type { Scheduler } from './scheduler/scheduler.js';

/** It leaves a signal to the program's own handlers, if there are any, and else raises it again. */
const onExit: (callback: (code: number | null, signal: string | null) => void) => () => void =
  createRequire(import.meta.url)('signal-exit');

/** Closes the simulation if the process exits or dies of a signal. Returns what undoes that. */
export function closeOnExit(sim: Scheduler): () => void {
  return onExit((_code, signal) => {
    sim.fail(new Error(signal ? `the process got ${signal}` : 'the process exited'));
    sim.close();
  });
}
