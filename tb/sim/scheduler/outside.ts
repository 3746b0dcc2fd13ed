// Where a simulation gives way to Node's event loop, without letting real time decide anything.
import { performance } from 'node:perf_hooks';
import { SimulationTimeout } from '../errors.js';
import { formatTime } from '../time.js';
import { Fifo } from './fifo.js';
import { breathe, withEventLoop } from './pacer.js';
import { IO_PATIENCE_MS } from './real-io.js';
import type { SimTask, TaskList } from './task.js';

const PATIENCE = `${IO_PATIENCE_MS / 1000} s`;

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
  hold(isEnding: boolean): Promise<void> | undefined {
    // Pauses end in the order of their calls, however the I/O is timed.
    if (this.pauses.length > 0) {
      return withEventLoop(this.pauses.shift() as Promise<() => void>).then((end) => end());
    }
    const { io } = this.tasks;
    if (!io.isUsed || isEnding || !io.isUnderWay()) return undefined;
    // A promise of a file is soon kept, so it holds time even for a task that has other waits.
    if (io.hasFilePromise) return this.awaitIo([...this.tasks.running]);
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
    const isSleep = io.hasTimer;
    const start = performance.now();
    const resumed = await resumedDuring(withEventLoop(io.progress()), adrift);
    const elapsed = performance.now() - start;
    if (isSleep) this.countSleep(elapsed, resumed[0]);
    this.heldMs = resumed.length > 0 ? 0 : this.heldMs + elapsed;
    if (this.heldMs <= IO_PATIENCE_MS) return;
    this.heldMs = 0;
    io.ignoreAll();
    sim.log.warn(`task "${adrift[0].name}" got nothing from real I/O in ${PATIENCE}; time goes on`);
  }

  /** A task that polls in real time for what takes simulated time would do so for ever. */
  private countSleep(elapsed: number, woken: SimTask<unknown> | undefined): void {
    const { sim } = this.tasks;
    if (this.slept.at !== sim.now) this.slept = { at: sim.now, ms: 0 };
    const isOver = this.slept.ms > IO_PATIENCE_MS && this.tasks.io.hasTimer;
    this.slept.ms += elapsed;
    if (!isOver || !woken) return;
    sim.fail(
      new SimulationTimeout(
        `task "${woken.name}" has slept on Node's timers for ${PATIENCE}, and held time still at ` +
          `${formatTime(sim.now)}; use sim.timer, or sim.pause if that is meant\n${sim.describeWaits()}`,
      ),
    );
  }
}
