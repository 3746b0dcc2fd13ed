// The callbacks of `sim.onEnd`.
import { performance } from 'node:perf_hooks';
import { asyncContext } from './async-context.js';
import { withEventLoop, yieldToEventLoop } from './event-loop.js';
import { IO_LIMIT_MS } from './real-io.js';
import type { Scheduler } from './scheduler.js';

export type EndCallback = (failure: Error | undefined) => void;

export class EndCallbacks {
  /** Async callbacks that have not ended yet. */
  unfinished = 0;
  private readonly callbacks: EndCallback[] = [];

  constructor(private readonly sim: Scheduler) {}

  add(callback: EndCallback): void {
    this.callbacks.push(callback);
  }

  /** Runs them as the main task, also those that are added meanwhile. */
  run(): void {
    const { sim } = this;
    const caller = asyncContext.task;
    asyncContext.task = sim.tasks.main;
    for (const callback of this.callbacks) {
      sim.attempt(() => {
        const result: unknown = callback(sim.failure);
        if (!(result instanceof Promise)) return;
        this.unfinished++;
        void result.catch((error) => sim.fail(error)).then(() => this.unfinished--);
      });
    }
    asyncContext.task = caller;
  }

  /** Lets the async ones finish their real I/O. They can wait for nothing else any more. */
  async finish(): Promise<void> {
    const { tasks, log } = this.sim;
    const deadline = performance.now() + IO_LIMIT_MS;
    await withEventLoop(yieldToEventLoop());
    while (this.unfinished > 0 && tasks.io.isUnderWay() && performance.now() < deadline) {
      await withEventLoop(tasks.io.progress().then(yieldToEventLoop));
    }
    if (this.unfinished > 0) log.warn('an async onEnd callback did not end');
  }
}
