import { asyncContext } from '../scheduler/async-context.js';
import type { SimTask } from '../scheduler/task.js';
import { AcquireQueue, Arbiter, PendingAcquire } from './pending-acquire.js';

/** Lets one task at a time go on, in the order of asking. A cancelled holder gives it up. */
export class Lock {
  private readonly label: string;
  private holder: SimTask<unknown> | undefined;
  private readonly acquires = new AcquireQueue<PendingAcquire<void>>();
  private readonly arbiter = new Arbiter(() => this.grant());

  /** The name is for the list of waits in a timeout. */
  constructor(name?: string) {
    this.label = name === undefined ? 'a lock' : `lock "${name}"`;
  }

  get isLocked(): boolean {
    this.grant();
    return this.holder !== undefined;
  }

  acquire(): Promise<void> {
    const acquire = new PendingAcquire<void>('Lock.acquire', () => this.describe(), this.arbiter);
    this.acquires.add(acquire);
    return acquire.promise;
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
    if (this.acquires.first()) this.arbiter.grantSoon();
  };

  private grant(): void {
    // Whoever held it when an earlier simulation ended can never release it.
    if (this.holder?.list.sim.isClosed) this.holder = undefined;
    const acquire = this.holder === undefined && this.acquires.first();
    if (!acquire) return;
    this.holder = acquire.task;
    this.holder.onCancel.add(this.free);
    acquire.resolve();
  }

  private describe(): string {
    const { holder, label } = this;
    if (!holder) return label;
    return `${label}, which task "${holder.name}" ${holder.done ? 'never released' : 'holds'}`;
  }
}
