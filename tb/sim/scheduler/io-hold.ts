// Holds simulated time still while tasks wait for real I/O, so that real time decides nothing.
import { performance } from 'node:perf_hooks';
import { SimulationTimeout } from '../errors.js';
import { formatTime } from '../time.js';
import { withEventLoop, yieldToEventLoop } from './event-loop.js';
import { Fifo } from './fifo.js';
import { IO_LIMIT_MS } from './real-io.js';
import type { SimTask, TaskList } from './task.js';

const LIMIT = `${IO_LIMIT_MS / 1000} s`;

/** Resolves with those of the tasks that have run before `io` is done. */
async function resumedDuring(io: Promise<void>, tasks: SimTask<unknown>[]) {
  for (const task of tasks) task.hasResumed = false;
  await io;
  return tasks.filter((task) => task.hasResumed);
}

export class IoHold {
  /** Each resolves with the function that ends its wait. */
  private readonly pauses = new Fifo<Promise<() => void>>();
  /** Real time that has been spent on I/O since a task last got anything from it. */
  private heldMs = 0;
  /** Real time that tasks have slept at one instant. */
  private slept = { at: -1, ms: 0 };

  constructor(private readonly tasks: TaskList) {}

  pause<T>(io: PromiseLike<T>, resolve: (value: T) => void, reject: (error: Error) => void): void {
    this.pauses.push(
      Promise.resolve(io).then(
        (value) => () => resolve(value),
        (error) => () => reject(error),
      ),
    );
  }

  /** False if `hold` need not be asked. */
  get mayHold(): boolean {
    return this.pauses.length > 0 || this.tasks.io.isUsed;
  }

  /** What must end before time may move. To be asked when every task is blocked. */
  hold(hasReturned: boolean): Promise<void> | undefined {
    // Pauses end in the order of their calls, however the I/O is timed.
    if (this.pauses.length > 0) {
      return withEventLoop(this.pauses.shift() as Promise<() => void>).then((end) => end());
    }
    const { io } = this.tasks;
    if (!io.isUsed || hasReturned || !io.isUnderWay()) return undefined;
    // A promise of a file is soon kept, so it holds time even for a task that has other waits.
    if (io.hasFilePromise) return this.awaitIo([...this.tasks.running]);
    // A task without a wait, while no I/O is under way, expects another task or a callback.
    const maybeInIo = this.tasks.maybeInIo();
    return maybeInIo.length > 0 ? this.awaitIo(maybeInIo) : undefined;
  }

  /** Fails the run if a task wakes meanwhile, since its simulated time would depend on real time. */
  async yieldToEventLoop(): Promise<void> {
    const [task] = await resumedDuring(yieldToEventLoop(), this.tasks.maybeInIo());
    if (!task) return;
    const { sim } = this.tasks;
    sim.fail(
      new Error(
        `task "${task.name}" was woken from outside the simulation, which had run on to ` +
          `${formatTime(sim.now)}; await sim.pause(promise) to hold time still`,
      ),
    );
  }

  private async awaitIo(maybeInIo: SimTask<unknown>[]): Promise<void> {
    const { io, sim } = this.tasks;
    const isSleep = io.hasTimer;
    const start = performance.now();
    const resumed = await resumedDuring(withEventLoop(io.progress()), maybeInIo);
    const elapsed = performance.now() - start;
    if (isSleep) this.countSleep(elapsed, resumed[0]);
    this.heldMs = resumed.length > 0 ? 0 : this.heldMs + elapsed;
    if (this.heldMs <= IO_LIMIT_MS) return;
    this.heldMs = 0;
    io.ignoreAll();
    sim.log.warn(`task "${maybeInIo[0].name}" got nothing from real I/O in ${LIMIT}; time goes on`);
  }

  /** A task that polls in real time for what takes simulated time would do so for ever. */
  private countSleep(elapsed: number, woken: SimTask<unknown> | undefined): void {
    const { sim } = this.tasks;
    if (this.slept.at !== sim.now) this.slept = { at: sim.now, ms: 0 };
    const isOver = this.slept.ms > IO_LIMIT_MS && this.tasks.io.hasTimer;
    this.slept.ms += elapsed;
    if (!isOver || !woken) return;
    sim.fail(
      new SimulationTimeout(
        `task "${woken.name}" has slept on Node's timers for ${LIMIT}, and held time still at ` +
          `${formatTime(sim.now)}; use sim.timer, or sim.pause if that is meant\n${sim.describeWaits()}`,
      ),
    );
  }
}
