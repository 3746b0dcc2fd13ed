import { asyncContext } from '../scheduler/async-context.js';
import type { SimTask } from '../scheduler/task.js';
import { Claim, ClaimLine, Server } from './claim.js';

/** Lets one task at a time go on, in the order of asking. A cancelled holder gives it up. */
export class Lock {
  private readonly label: string;
  private holder: SimTask<unknown> | undefined;
  private readonly claims = new ClaimLine<Claim<void>>();
  private readonly server = new Server(() => this.serve());

  /** The name is for the list of waits in a timeout. */
  constructor(name?: string) {
    this.label = name === undefined ? 'a lock' : `lock "${name}"`;
  }

  get isLocked(): boolean {
    this.serve();
    return this.holder !== undefined;
  }

  acquire(): Promise<void> {
    const claim = new Claim<void>('Lock.acquire', () => this.describe(), this.server);
    this.claims.add(claim);
    return claim.promise;
  }

  release(): void {
    // A task that cancels itself runs up to its next wait, and has lost the lock already.
    if (asyncContext.task?.cancelled) return;
    if (!this.isLocked) throw new Error(`${this.label} was released while nobody held it`);
    this.free();
  }

  /** Runs `body` under the lock, and releases it however that ends. */
  async hold<T>(body: () => T | PromiseLike<T>): Promise<T> {
    await this.acquire();
    try {
      return await body();
    } finally {
      this.release();
    }
  }

  private readonly free = (): void => {
    this.holder?.onCancel.delete(this.free);
    this.holder = undefined;
    if (this.claims.first()) this.server.serveSoon();
  };

  private serve(): void {
    // Whoever held it when an earlier simulation ended can never release it.
    if (this.holder?.list.sim.isClosed) this.holder = undefined;
    const claim = this.holder === undefined && this.claims.first();
    if (!claim) return;
    this.holder = claim.task;
    this.holder.onCancel.add(this.free);
    claim.resolve();
  }

  private describe(): string {
    const { holder, label } = this;
    if (!holder) return label;
    return `${label}, which task "${holder.name}" ${holder.done ? 'never released' : 'holds'}`;
  }
}
