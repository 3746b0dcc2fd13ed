// Promises of a simulation that are rejected while nothing awaits them.

import { asError, prefixError } from '../errors.js';
import { ownerOf } from './async-context.js';
import { withEventLoop, yieldToEventLoop } from './event-loop.js';
import type { TaskList } from './task.js';

const open = new Map<TaskList | undefined, Map<Promise<unknown>, unknown>>();

function rejectionsOf(promise: Promise<unknown>) {
  return open.get(ownerOf(promise)?.list);
}

function onUnhandled(reason: unknown, promise: Promise<unknown>): void {
  const rejections = rejectionsOf(promise);
  if (rejections) rejections.set(promise, reason);
  // It is not ours, and having a listener must not keep Node from reporting it.
  else if (process.listenerCount('unhandledRejection') === 1) throw reason;
}

function onHandled(promise: Promise<unknown>): void {
  rejectionsOf(promise)?.delete(promise);
}

/**
 * Node reports a rejection when its event loop next turns, which real time decides. So only those
 * count that are still not handled when the simulation ends.
 */
export class FloatingErrors {
  private readonly rejections = new Map<Promise<unknown>, unknown>();

  constructor(private readonly tasks: TaskList) {
    if (open.set(tasks, this.rejections).size > 1) return;
    process.on('unhandledRejection', onUnhandled).on('rejectionHandled', onHandled);
  }

  /** Stops listening, and gives the first. */
  async collect(): Promise<Error | undefined> {
    await withEventLoop(yieldToEventLoop());
    const [earliest] = this.rejections;
    if (earliest) {
      // A test runner would report them once more, as belonging to no test.
      for (const promise of this.rejections.keys()) promise.catch(() => {});
      await withEventLoop(yieldToEventLoop());
    }
    open.delete(this.tasks);
    if (open.size === 0) {
      process.off('unhandledRejection', onUnhandled).off('rejectionHandled', onHandled);
    }
    if (!earliest) return undefined;
    const [promise, reason] = earliest;
    const prefix = `task "${ownerOf(promise)?.name}", in a promise that nothing awaits: `;
    return prefixError(asError(reason), prefix);
  }
}
