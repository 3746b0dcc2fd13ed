import { asyncContext } from './async-context.js';
import { asError, prefixError } from './errors.js';
import type { Task, WaitDescription } from './types.js';

/** A promise that a task waits for. It is listed in its task until it settles or is dropped. */
export class Wait<T> {
  readonly promise: Promise<T>;
  /** Undoes whatever would have woken it. */
  onDrop: (() => void) | undefined = undefined;
  /** Its place in the task's list, or -1. */
  private index = -1;
  private fulfil!: (value: T) => void;
  private refuse!: (error: unknown) => void;

  constructor(
    private readonly task: SimTask<unknown>,
    private readonly description: WaitDescription,
  ) {
    this.promise = new Promise((resolve, reject) => {
      this.fulfil = resolve;
      this.refuse = reject;
    });
    if (!task.isCancelled) this.index = task.waits.push(this as Wait<unknown>) - 1;
  }

  get isPending(): boolean {
    return this.index >= 0;
  }

  resolve(value: T): void {
    if (this.unlist()) this.fulfil(value);
  }

  reject(error: unknown): void {
    if (this.unlist()) this.refuse(error);
  }

  /** The promise never settles. */
  drop(): void {
    if (this.unlist()) this.onDrop?.();
  }

  describe(): string {
    return typeof this.description === 'string' ? this.description : this.description();
  }

  private unlist(): boolean {
    if (this.index < 0) return false;
    const waits = this.task.waits;
    const last = waits.pop() as Wait<unknown>;
    if (last !== (this as Wait<unknown>)) {
      waits[this.index] = last;
      last.index = this.index;
    }
    this.index = -1;
    return true;
  }
}

type Outcome<T> = { value: T } | { error: Error };

export class SimTask<T> implements Task<T> {
  readonly waits: Wait<unknown>[] = [];
  isCancelled = false;
  private outcome: Outcome<T> | undefined;
  private joiners: Wait<T>[] = [];

  constructor(
    readonly name: string,
    readonly list: TaskList,
  ) {}

  get done(): boolean {
    return this.outcome !== undefined;
  }

  /** Runs `body` as this task. `onError` gets an error that no task is waiting to join. */
  start(body: () => Promise<T>, onError: (error: Error) => void): void {
    const caller = asyncContext.task;
    asyncContext.task = this;
    const run = async () => {
      try {
        this.end({ value: await body() });
      } catch (thrown) {
        if (this.isCancelled) return;
        const error = asError(thrown);
        if (!this.joiners.some((joiner) => joiner.isPending)) onError(error);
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
    const wait = this.list.wait<T>(`task "${this.name}" to end`);
    this.joiners.push(wait);
    return wait.promise;
  }

  cancel(): void {
    if (this.done) return;
    this.silence();
    this.end({ error: new Error(`task "${this.name}" was cancelled`) });
  }

  /** Leaves the task blocked for good. */
  silence(): void {
    this.isCancelled = true;
    for (const wait of [...this.waits]) wait.drop();
  }

  private end(outcome: Outcome<T>): void {
    if (this.done) return;
    this.outcome = outcome;
    this.list.running.delete(this as SimTask<unknown>);
    for (const joiner of this.joiners.splice(0)) {
      if ('error' in outcome) joiner.reject(outcome.error);
      else joiner.resolve(outcome.value);
    }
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

  /** A wait of the running task. Synchronous callbacks count as the main task. */
  wait<T>(description: WaitDescription): Wait<T> {
    const task = asyncContext.task as SimTask<unknown> | undefined;
    return new Wait<T>(task?.list === this ? task : this.main, description);
  }

  spawn<T>(name: string, body: () => Promise<T>, fail: (error: Error) => void): Task<T> {
    const task = new SimTask<T>(name, this);
    this.running.add(task as SimTask<unknown>);
    task.start(body, (error) => fail(prefixError(error, `task "${name}": `)));
    return task;
  }

  silence(): void {
    for (const task of this.running) task.silence();
  }

  /** One indented line per task. */
  describe(): string {
    const lines = [...this.running].map(({ name, waits }) => {
      const what =
        listed([...new Set(waits.map((wait) => wait.describe()))], ', and for ') ||
        "a promise that is not the simulation's (real I/O needs sim.pause)";
      return `task "${name}" waits for ${what}`;
    });
    return `  ${listed(lines, '\n  ')}`;
  }
}
