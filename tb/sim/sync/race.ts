// Waiting for several things at once.

import { asCancellation } from '../errors.js';
import { currentTask, SimTask } from '../scheduler/task.js';
import { followEntrant } from '../scheduler/uncaught-errors.js';
import { type RaceListener, Wait } from '../scheduler/wait.js';
import type { Awaitable, Result, WaitDescription } from '../types.js';
import { PendingAcquire } from './pending-acquire.js';

const resolved = Promise.resolve();

// Frozen and shared, since taking a stack for every loser would cost more than the rest of a race.
const WITHDRAWN = Object.freeze(
  asCancellation(
    new Error(
      'this wait was dropped when it lost in first, combine or withTimeout; ' +
        'make a new one, or keep it in a task of its own',
    ),
  ),
);

interface Entrant {
  readonly promise: Promise<unknown>;
  /** Known if the promise comes straight from a trigger, an agent or a task. */
  readonly wait: Wait<unknown> | undefined;
  /** The race itself has joined a task, so nobody else can come back to the promise. */
  readonly isJoin: boolean;
  /** The task that runs a function. */
  readonly child: SimTask<unknown> | undefined;
}

/** The entrants of one `first`, `combine` or `withTimeout`, and the wait for its outcome. */
export class Race<T> implements RaceListener {
  readonly outcome: Wait<T>;
  readonly entrants: readonly Entrant[];
  readonly hasPlainPromise: boolean;
  /** Hears at once of an entrant whose wait has settled. */
  onSettled: ((index: number) => void) | undefined;

  constructor(
    private readonly caller: string,
    private readonly task: SimTask<unknown>,
    awaitables: readonly Awaitable[],
    description: WaitDescription = '',
  ) {
    for (const awaitable of awaitables) this.check(awaitable);
    this.entrants = awaitables.map((awaitable, index) => this.enter(awaitable, index));
    this.hasPlainPromise = this.entrants.some(({ wait }) => wait === undefined);
    this.outcome = new Wait<T>(task, description);
    this.outcome.onDrop = () => this.dropEntrants();
    // A cancelled task has no waits, by which its children could be found later.
    if (task.isCancelled) for (const { child } of this.entrants) child?.cancel();
    this.outcome.race = this;
  }

  settled(wait: Wait<unknown>): void {
    if (wait === this.outcome) return;
    this.onSettled?.(this.entrants.findIndex((entrant) => entrant.wait === wait));
  }

  /** Ends all that is still open. With `keepTriggers`, a wait that takes nothing can still end. */
  dropEntrants(keepTriggers = false): void {
    for (const { wait, isJoin, child } of this.entrants) {
      if (wait?.isPending) {
        wait.race = undefined;
        const goesOn = wait.isWork || (keepTriggers && !(wait instanceof PendingAcquire));
        if (goesOn && !isJoin) wait.isAbandoned = true;
        else wait.withdraw(WITHDRAWN);
      }
      child?.cancel();
    }
  }

  private check(awaitable: unknown): void {
    const isPromise = typeof (awaitable as PromiseLike<unknown>)?.then === 'function';
    if (isPromise || awaitable instanceof SimTask || typeof awaitable === 'function') return;
    const given = Array.isArray(awaitable) ? 'an array; spread it' : typeof awaitable;
    throw new TypeError(`${this.caller} takes promises, tasks and async functions, not ${given}`);
  }

  private enter(awaitable: Awaitable, index: number): Entrant {
    const { task } = this;
    const child =
      typeof awaitable === 'function'
        ? task.list.spawn(`${task.name}[${index}]`, async () => awaitable())
        : undefined;
    const source = child ?? awaitable;
    const promise = source instanceof SimTask ? source.join() : Promise.resolve(source);
    const wait = task.waits.findLast((candidate) => candidate.promise === promise);
    if (wait) {
      wait.race = this;
      wait.isAbandoned = false;
    }
    return { promise, wait, child, isJoin: source instanceof SimTask };
  }
}

/** Which argument of `first` won, and with what. Checking `index` narrows the type of `value`. */
export type Winner<Entrants extends readonly Awaitable[]> = {
  [Key in keyof Entrants]: {
    readonly index: Key extends `${infer Index extends number}` ? Index : number;
    readonly value: Result<Entrants[Key]>;
  };
}[number];

/**
 * Waits for whichever comes first; of those that are ready already, the leftmost. The other waits
 * are dropped, and the tasks that were started for functions are cancelled.
 */
export function first<const Entrants extends readonly Awaitable[]>(
  ...awaitables: Entrants
): Promise<Winner<Entrants>> {
  if (awaitables.length === 0) throw new TypeError('first needs something to wait for');
  const race = new Race<Winner<Entrants>>('first', currentTask('first'), awaitables);
  let winner: number | undefined;
  const wins = (index: number): boolean => {
    if (winner === undefined) {
      winner = index;
      race.dropEntrants();
    }
    return winner === index;
  };
  race.onSettled = wins;
  race.entrants.forEach(({ promise, wait }, index) => {
    if (wait instanceof PendingAcquire) void resolved.then(wait.arbiter.grant);
    followEntrant(
      promise,
      true,
      (value) => wins(index) && race.outcome.resolve({ index, value } as Winner<Entrants>),
      (error, rejections) => wins(index) && race.outcome.reject(error, rejections),
    );
  });
  return race.outcome.promise;
}

/** Waits for all, and resolves with their results. If one fails, the rest end as in `first`. */
export function combine<const Entrants extends readonly Awaitable[]>(
  ...awaitables: Entrants
): Promise<{ -readonly [Key in keyof Entrants]: Result<Entrants[Key]> }> {
  const race = new Race<never>('combine', currentTask('combine'), awaitables);
  followEntrant(
    Promise.all(race.entrants.map(({ promise }) => promise)),
    false,
    (values) => race.outcome.resolve(values as never),
    (error, rejections) => {
      race.dropEntrants();
      race.outcome.reject(error, rejections);
    },
  );
  return race.outcome.promise;
}
