import { asError, prefixError } from '../errors.js';
import type { Simulation, Task } from '../types.js';
import { asyncContext, isAwaited } from './async-context.js';
import { RealIo } from './real-io.js';
import type { Scheduler } from './scheduler.js';
import { Wait, work } from './wait.js';
import { WakeUps } from './wake-ups.js';

export type { Wait };
export type RunningTask = SimTask<unknown>;

type Outcome<T> = { value: T } | { error: Error };

export class SimTask<T> implements Task<T> {
  readonly waits: Wait<unknown>[] = [];
  /** What to release if it is cancelled, such as the locks that it holds. */
  readonly onCancel = new Set<() => void>();
  isCancelled = false;
  /** How many of its waits have ended and are queued for its turn. */
  wakeUpsDue = 0;
  /** Its code has run since this was last cleared. */
  hasResumed = false;
  private outcome: Outcome<T> | undefined;
  private readonly joiners = new Set<Wait<T>>();

  constructor(
    readonly name: string,
    readonly list: TaskList,
  ) {}

  get done(): boolean {
    return this.outcome !== undefined;
  }

  get cancelled(): boolean {
    return this.done && this.isCancelled;
  }

  /** No wait of the simulation is sure to wake it, so it may be waiting for real I/O. */
  get mayWaitForIo(): boolean {
    return this.waits.every(
      (wait) => wait.isAbandoned || wait.race?.hasPlainPromise || !isAwaited(wait),
    );
  }

  /** Runs `body` as this task. `onError` gets an error that no task is waiting to join. */
  start(body: () => PromiseLike<T>, onError: (error: Error) => void): void {
    const caller = asyncContext.task;
    asyncContext.task = this as SimTask<unknown>;
    const run = async () => {
      try {
        this.end({ value: await body() });
      } catch (thrown) {
        if (this.isCancelled) return;
        const error = asError(thrown);
        if ([...this.joiners].every((joiner) => joiner.isAbandoned)) onError(error);
        this.end({ error });
      }
    };
    void run();
    asyncContext.task = caller;
  }

  join(): Promise<T> {
    const outcome = this.outcome;
    if (outcome) {
      return 'error' in outcome ? Promise.reject(outcome.error) : Promise.resolve(outcome.value);
    }
    this.list.sim.checkOpen(`task "${this.name}"`);
    const wait = new Wait<T>(this.list.current, work(`task "${this.name}" to end`));
    if (wait.isPending) this.joiners.add(wait);
    wait.onDrop = () => this.joiners.delete(wait);
    return wait.promise;
  }

  cancel(): void {
    if (this.done) return;
    this.halt();
    this.list.wakeUps.revoke(this as SimTask<unknown>);
    for (const release of this.onCancel) release();
    this.end({ error: new Error(`task "${this.name}" was cancelled`) });
  }

  /** Leaves the task blocked for good. */
  halt(): void {
    this.isCancelled = true;
    for (const wait of [...this.waits]) wait.drop();
  }

  describe(): string {
    if (this.wakeUpsDue > 0) return 'its turn at this instant';
    const waits = this.waits
      .filter((wait) => !wait.isAbandoned && isAwaited(wait))
      .map((wait) => wait.describe());
    return (
      listed([...new Set(waits)].filter(Boolean), ', and for ') ||
      "a promise that is not the simulation's (real I/O needs sim.pause)"
    );
  }

  private end(outcome: Outcome<T>): void {
    if (this.done) return;
    this.outcome = outcome;
    this.list.running.delete(this as SimTask<unknown>);
    for (const joiner of this.joiners) {
      if ('error' in outcome) joiner.reject(outcome.error);
      else joiner.resolve(outcome.value);
    }
    this.joiners.clear();
  }
}

const MAX_LISTED = 20;

function listed(lines: string[], separator: string): string {
  const more = lines.length > MAX_LISTED ? [`${lines.length - MAX_LISTED} more`] : [];
  return [...lines.slice(0, MAX_LISTED), ...more].join(separator);
}

/** The tasks of one simulation. */
export class TaskList {
  readonly main = new SimTask<unknown>('main', this);
  readonly running = new Set([this.main]);
  readonly io = new RealIo();
  readonly wakeUps = new WakeUps();

  constructor(readonly sim: Scheduler) {}

  /** The running task. Synchronous callbacks count as the main task. */
  get current(): SimTask<unknown> {
    const task = asyncContext.task;
    return task !== undefined && task.list === this ? task : this.main;
  }

  spawn<T>(name: string, body: () => PromiseLike<T>): SimTask<T> {
    const task = new SimTask<T>(name, this);
    this.running.add(task as SimTask<unknown>);
    task.start(body, (error) => this.sim.fail(prefixError(error, `task "${name}": `)));
    return task;
  }

  maybeInIo(): SimTask<unknown>[] {
    // Not by spreading the set, which is slow for what runs at every turn during I/O.
    const maybeInIo: SimTask<unknown>[] = [];
    for (const task of this.running) if (task.mayWaitForIo) maybeInIo.push(task);
    return maybeInIo;
  }

  halt(): void {
    for (const task of this.running) task.halt();
  }

  /** One indented line per task. */
  describe(): string {
    const lines = [...this.running].map(
      (task) => `task "${task.name}" waits for ${task.describe()}`,
    );
    return `  ${listed(lines, '\n  ')}`;
  }
}

/** The running task of a simulation that must still be open. */
export function taskOf(sim: Simulation, what: string): SimTask<unknown> {
  const scheduler = sim as Scheduler;
  scheduler.checkOpen(what);
  return scheduler.tasks.current;
}

/** The running task, for what is not handed a simulation. */
export function currentTask(what: string): SimTask<unknown> {
  const task = asyncContext.task;
  if (task === undefined) throw new Error(`${what} can only be used inside a simulation`);
  task.list.sim.checkOpen(what);
  return task;
}
