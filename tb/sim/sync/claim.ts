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
export class Claim<T> extends Wait<T> {
  constructor(
    method: string,
    description: WaitDescription,
    readonly server: Server,
  ) {
    super(currentTask(method), description);
    server.serveSoon();
  }
}

/** Claims in the order of their arrival. */
export class ClaimLine<C extends { readonly isPending: boolean }> {
  private readonly claims = new Fifo<C>();

  add(claim: C): void {
    this.first();
    this.claims.push(claim);
  }

  /** The oldest that is still open. */
  first(): C | undefined {
    while (this.claims.first?.isPending === false) this.claims.shift();
    return this.claims.first;
  }
}

/** Has the claims on one queue or lock granted. */
export class Server {
  private isDue = false;

  /** `serve` grants all that can be granted now. */
  constructor(readonly serve: () => void) {}

  /** Two microtasks later, which leaves `first` time to serve its entrants in their order. */
  serveSoon(): void {
    if (this.isDue) return;
    this.isDue = true;
    void resolved.then().then(() => {
      this.isDue = false;
      // As nobody's code, so that whoever is served waits for its turn.
      asyncContext.task = undefined;
      this.serve();
    });
  }
}
