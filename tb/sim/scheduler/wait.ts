import type { WaitDescription } from '../types.js';
import {
  asyncContext,
  type Deferred,
  isAwaited,
  markRejected,
  untrackedPromise,
} from './async-context.js';
import type { SimTask } from './task.js';
import { carry, type Rejections } from './uncaught-errors.js';

/** A `first`, `combine` or `withTimeout`, as the waits in it see it. */
export interface RaceListener {
  /** One of its entrants is a plain promise, which may stand for real I/O. */
  readonly hasPlainPromise: boolean;
  /** Called before any task can run, so that no second entrant takes anything. */
  settled(wait: Wait<unknown>): void;
}

/** What goes on whether or not anyone waits for it, as a bus transfer does. */
export interface Work {
  describe(): string;
}

const ENDED = -1;
const DROPPED = -2;

const ignore = () => {};

/** V8 adds the functions that await a promise to a stack, but only to one taken in its chain. */
async function throwAtAwait(error: Error): Promise<never> {
  // It takes one microtask to link this promise to the wait's, and that comes after the first here.
  await undefined;
  await undefined;
  Error.captureStackTrace(error, throwAtAwait);
  throw error;
}

/** A promise that a task waits for. It is listed in its task until it settles or is dropped. */
export class Wait<T> implements Deferred<T> {
  // Fields that are only declared spare V8 a second call and a second store for each wait.
  declare readonly task: SimTask<unknown>;
  declare promise: Promise<T>;
  /** Undoes whatever would have woken it. */
  declare onDrop: (() => void) | undefined;
  declare race: RaceListener | undefined;
  /** It lost a race. It may still settle, but its task has gone on. */
  declare isAbandoned: boolean;
  /** Its value or its error, once it has ended. */
  declare protected outcome: unknown;
  declare private readonly cause: WaitDescription | Work;
  declare fulfil: (value: T) => void;
  declare rejectPromise: (error: unknown) => void;
  /** Its place in the task's list, while it is pending. */
  declare private index: number;

  constructor(task: SimTask<unknown>, cause: WaitDescription | Work) {
    this.task = task;
    this.cause = cause;
    this.onDrop = this.race = this.outcome = undefined;
    this.isAbandoned = false;
    this.index = task.isCancelled === true ? DROPPED : task.waits.push(this as Wait<unknown>) - 1;
    this.fulfil = this.rejectPromise = ignore;
    this.promise = untrackedPromise(this);
  }

  get isPending(): boolean {
    return this.index >= 0;
  }

  get isWork(): boolean {
    return typeof this.cause === 'object';
  }

  resolve(value: T): void {
    if (this.unlist()) this.end(value);
  }

  /** With `known`, the error is not recorded: it has been already, or may go undelivered. */
  reject(error: unknown, known?: Rejections): void {
    this.fail(error, () => this.rejectPromise(error), known);
  }

  /** Rejects with a new error of the library's, whose stack then shows who was waiting. */
  raise(error: Error, known?: Rejections): void {
    const { fulfil } = this;
    this.fail(error, () => fulfil(throwAtAwait(error) as T), known);
  }

  /** Settles the promise, when it is the task's turn. */
  deliver(): void {
    if (isAwaited(this)) asyncContext.wakeUps = (asyncContext.wakeUps + 1) | 0;
    this.fulfil(this.outcome as T);
  }

  /** Called instead of `deliver` if the task is cancelled before its turn. */
  giveBack(): void {}

  /** The promise never settles. */
  drop(): void {
    if (!this.unlist()) return;
    this.index = DROPPED;
    this.onDrop?.();
  }

  /** Drops it, and has `reason` ready for anyone who awaits it after all. */
  withdraw(reason: Error): void {
    if (!this.isPending) return;
    this.drop();
    this.promise.catch(ignore);
    this.rejectPromise(reason);
  }

  describe(): string {
    const { cause } = this;
    return typeof cause === 'object' ? cause.describe() : textOf(cause);
  }

  private fail(error: unknown, settle: () => void, known?: Rejections): void {
    const { task } = this;
    // A cancelled task's transfer goes on, and its error counts although nobody can catch it.
    const isCounted = this.isPending || (this.index === DROPPED && !task.list.sim.isStopped);
    if (!isCounted) return;
    const rejections = known ?? task.list.errors.record(error, task);
    if (!this.unlist()) return;
    markRejected(this.promise, task);
    this.fulfil = () => {
      carry(this.promise, rejections);
      settle();
    };
    this.end(error);
  }

  private end(outcome: unknown): void {
    this.outcome = outcome;
    this.task.list.wakeUps.add(this as Wait<unknown>);
    if (this.race !== undefined) this.race.settled(this as Wait<unknown>);
  }

  private unlist(): boolean {
    if (this.index < 0) return false;
    const waits = this.task.waits;
    const last = waits.pop() as Wait<unknown>;
    if (last !== (this as Wait<unknown>)) {
      waits[this.index] = last;
      last.index = this.index;
    }
    this.index = ENDED;
    return true;
  }
}

function textOf(description: WaitDescription): string {
  return typeof description === 'string' ? description : description();
}

export function work(description: WaitDescription): Work {
  return { describe: () => textOf(description) };
}
