// Where a simulation gives way to Node's event loop, without letting real time decide anything.
import { performance } from 'node:perf_hooks';
import { Fifo } from './fifo.js';
import { breathe, withEventLoop } from './pacer.js';
import { IO_PATIENCE_MS } from './real-io.js';
import type { SimTask, TaskList } from './task.js';
import { formatTime } from './time.js';

/** Resolves with those of the tasks that have run before `io` is done. */
async function resumedDuring(io: Promise<void>, tasks: SimTask<unknown>[]) {
  for (const task of tasks) task.hasResumed = false;
  await io;
  return tasks.filter((task) => task.hasResumed);
}

export class Outside {
  /** Each resolves with the function that ends its wait. */
  private readonly pauses = new Fifo<Promise<() => void>>();
  /** Real time that has been spent on I/O since a task last got anything from it. */
  private heldMs = 0;

  constructor(private readonly tasks: TaskList) {}

  pause<T>(io: PromiseLike<T>, resolve: (value: T) => void, reject: (error: Error) => void): void {
    this.pauses.push(
      Promise.resolve(io).then(
        (value) => () => resolve(value),
        (error) => () => reject(error),
      ),
    );
  }

  /** What must end before time may move. To be asked when every task is blocked. */
  hold(isEnding: boolean): Promise<void> | undefined {
    // Pauses end in the order of their calls, however the I/O is timed.
    if (this.pauses.length > 0) {
      return withEventLoop(this.pauses.shift() as Promise<() => void>).then((end) => end());
    }
    const { io } = this.tasks;
    if (!io.isUsed || isEnding || !io.isUnderWay()) return undefined;
    // A task without a wait, while no I/O is under way, expects another task or a callback.
    const adrift = this.tasks.adrift();
    return adrift.length > 0 ? this.awaitIo(adrift) : undefined;
  }

  /** Gives the event loop a turn. A task that wakes in it does so at a time that chance chose. */
  async breathe(): Promise<void> {
    const [task] = await resumedDuring(breathe(), this.tasks.adrift());
    if (!task) return;
    const { sim } = this.tasks;
    sim.fail(
      new Error(
        `task "${task.name}" was woken from outside the simulation, which had run on to ` +
          `${formatTime(sim.now)}; await sim.pause(promise) to hold time still`,
      ),
    );
  }

  private async awaitIo(adrift: SimTask<unknown>[]): Promise<void> {
    const { io, sim } = this.tasks;
    const start = performance.now();
    const resumed = await resumedDuring(withEventLoop(io.progress()), adrift);
    this.heldMs = resumed.length > 0 ? 0 : this.heldMs + performance.now() - start;
    if (this.heldMs <= IO_PATIENCE_MS) return;
    this.heldMs = 0;
    io.ignoreAll();
    const seconds = IO_PATIENCE_MS / 1000;
    sim.log.warn(
      `task "${adrift[0].name}" got nothing from real I/O in ${seconds} s; time goes on`,
    );
  }
}
