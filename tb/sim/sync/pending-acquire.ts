import { asyncContext } from '../scheduler/async-context.js';
import { Fifo } from '../scheduler/fifo.js';
import { currentTask } from '../scheduler/task.js';
import { Wait } from '../scheduler/wait.js';
import type { WaitDescription } from '../types.js';

const resolved = Promise.resolve();

/**
 * A wait that takes something: an item, a place or a lock. It is never granted within the call that
 * makes it, so `first` gets to know all its entrants before any of them has taken anything.
 */
export class PendingAcquire<T> extends Wait<T> {
  constructor(
    method: string,
    description: WaitDescription,
    readonly arbiter: Arbiter,
  ) {
    super(currentTask(method), description);
    arbiter.grantSoon();
  }
}

/** Pending acquires in the order of their arrival. */
export class AcquireQueue<C extends { readonly isPending: boolean }> {
  private readonly acquires = new Fifo<C>();

  add(acquire: C): void {
    this.first();
    this.acquires.push(acquire);
  }

  /** The oldest that is still open. */
  first(): C | undefined {
    while (this.acquires.first?.isPending === false) this.acquires.shift();
    return this.acquires.first;
  }
}

/** Schedules the grants of one queue or lock. */
export class Arbiter {
  private isDue = false;

  /** `grant` grants all that can be granted now. */
  constructor(readonly grant: () => void) {}

  /** Two microtasks later, which leaves `first` time to grant its entrants in their order. */
  grantSoon(): void {
    if (this.isDue) return;
    this.isDue = true;
    void resolved.then().then(() => {
      this.isDue = false;
      // Outside any task, so that the task that gets a grant waits for its turn.
      asyncContext.task = undefined;
      this.grant();
    });
  }
}
