import type { EventEmitter } from 'node:events';
import { createRequire } from 'node:module';
import type { Scheduler } from './scheduler/scheduler.js';

/** It leaves a signal to the program's own handlers, if there are any, and else raises it again. */
interface SignalExit {
  (callback: (code: number | null, signal: string | null) => void): () => void;
  /** These two remove its handlers of signals, and put them back. */
  unload(): void;
  load(): void;
}

const signalExit: SignalExit = createRequire(import.meta.url)('signal-exit');
let openCount = 0;

/**
 * A handler in JavaScript only runs once the design's evaluation has returned, which an endless RTL
 * loop never does. So during a long loop, a signal ends the process at once, as it does without waves.
 */
function suspendHandlers(): void {
  signalExit.unload();
  queueMicrotask(() => openCount > 0 && signalExit.load());
}

/** Closes the simulation if the process exits or dies of a signal. Returns what undoes that. */
export function closeOnExit(sim: Scheduler): () => void {
  sim.kernel.onLongLoop(suspendHandlers);
  openCount++;
  const remove = signalExit((_code, signal) => {
    sim.fail(new Error(signal ? `the process got ${signal}` : 'the process exited'));
    sim.close();
  });
  return () => {
    openCount--;
    remove();
  };
}

/** Runs `load`, and takes back what it has asked signal-exit for, whose handlers would stay for good. */
export function withoutExitHandlers<T>(load: () => T): T {
  const callbacks = (process as unknown as { __signal_exit_emitter__: EventEmitter })
    .__signal_exit_emitter__;
  const before = callbacks.listeners('exit');
  const result = load();
  for (const callback of callbacks.listeners('exit')) {
    if (!before.includes(callback)) callbacks.off('exit', callback as () => void);
  }
  if (before.length === 0) signalExit.unload();
  return result;
}
