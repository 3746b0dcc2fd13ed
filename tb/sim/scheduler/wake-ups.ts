// Tasks that are woken together run one after the other, each until it is blocked again. So none is
// half way through a step when another cancels it.
import { asyncContext } from './async-context.js';
import { Fifo } from './fifo.js';
import type { SimTask } from './task.js';
import type { Wait } from './wait.js';

/** Wake-ups at one instant after which the bench is taken to be in a loop. */
export const MAX_WAKE_UPS = 1_000_000;

/** The waits of one simulation that have ended, and whose tasks have not yet been told. */
export class WakeUps {
  /** Synchronous callbacks are running, and no task is. */
  isTurn = false;
  /** Since time last moved. */
  count = 0;
  private queue = new Fifo<Wait<unknown>>();

  get first(): Wait<unknown> | undefined {
    return this.queue.first;
  }

  add(wait: Wait<unknown>): void {
    const { task } = wait;
    // Callbacks count as the main task, which nobody can cancel.
    const isNext = asyncContext.task === task && (this.queue.length === 0 || !this.isTurn);
    if (++this.count <= MAX_WAKE_UPS && isNext) {
      wait.deliver();
    } else {
      this.queue.push(wait);
      task.wakeUpsDue++;
    }
  }

  /** Wakes the next task; false if there is none. */
  wakeNext(): boolean {
    const { queue } = this;
    if (queue.length === 0) return false;
    const { task } = queue.first as Wait<unknown>;
    while (queue.first?.task === task) {
      task.wakeUpsDue--;
      queue.shift()?.deliver();
    }
    return true;
  }

  /** The task never hears of its waits, and gives back what they took. */
  revoke(task: SimTask<unknown>): void {
    if (task.wakeUpsDue === 0) return;
    task.wakeUpsDue = 0;
    const waits = this.queue.toArray();
    this.queue = new Fifo();
    for (const wait of waits) if (wait.task !== task) this.queue.push(wait);
    for (const wait of waits.reverse()) if (wait.task === task) wait.giveBack();
  }
}
