import type { SimTask } from './task.js';
import type { WaitDescription } from './types.js';

/** A `first`, `combine` or `withTimeout`, as the waits in it see it. */
export interface Contest {
  /** One of its entrants is a plain promise, which may stand for real I/O. */
  readonly hasPlainPromise: boolean;
  /** Called before any task can run, so that no second entrant takes anything. */
  settled(wait: Wait<unknown>): void;
}

// One executor serves all waits, which saves a closure each.
let lastFulfil: (value: never) => void;
let lastRefuse: (error: unknown) => void;
function capture(fulfil: (value: never) => void, refuse: (error: unknown) => void): void {
  lastFulfil = fulfil;
  lastRefuse = refuse;
}

const ignore = () => {};

/** A promise that a task waits for. It is listed in its task until it settles or is dropped. */
export class Wait<T> {
  readonly promise = new Promise<T>(capture);
  private readonly fulfil = lastFulfil as (value: T) => void;
  private readonly refuse = lastRefuse;
  /** Undoes whatever would have woken it. */
  onDrop: (() => void) | undefined = undefined;
  contest: Contest | undefined = undefined;
  /** It lost a contest. It may still settle, but its task has gone on. */
  isAbandoned = false;
  /** Its place in the task's list, or -1. */
  private index: number;

  constructor(
    readonly task: SimTask<unknown>,
    private readonly description: WaitDescription,
  ) {
    this.index = task.isCancelled ? -1 : task.waits.push(this as Wait<unknown>) - 1;
  }

  get isPending(): boolean {
    return this.index >= 0;
  }

  resolve(value: T): void {
    if (!this.unlist()) return;
    this.fulfil(value);
    this.contest?.settled(this as Wait<unknown>);
  }

  reject(error: unknown): void {
    if (!this.unlist()) return;
    this.refuse(error);
    this.contest?.settled(this as Wait<unknown>);
  }

  /** The promise never settles. */
  drop(): void {
    if (this.unlist()) this.onDrop?.();
  }

  /** Drops it, and has `reason` ready for anyone who awaits it after all. */
  withdraw(reason: Error): void {
    if (!this.isPending) return;
    this.drop();
    this.promise.catch(ignore);
    this.refuse(reason);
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

/** A wait for work that goes on whether or not anyone waits, such as a bus transfer. */
export class WorkWait<T> extends Wait<T> {}
