import { extname } from 'node:path';
import { Tinypool } from 'tinypool';
import type { Trial, TrialResult } from './trial.js';

const WORKER = new URL(`./trial${extname(import.meta.url)}`, import.meta.url).href;

/** Worker processes for trials. One that dies is replaced, and its trial is a timeout. */
export class TrialPool {
  private readonly pool: Tinypool;

  constructor(private readonly size: number) {
    this.pool = new Tinypool({
      filename: WORKER,
      runtime: 'child_process',
      env: process.env as Record<string, string>,
      minThreads: size,
      maxThreads: size,
    });
  }

  async run(trial: Trial): Promise<TrialResult> {
    try {
      return await this.pool.run(trial);
    } catch (error) {
      // Any other error is the tool's own, and must not count as a find.
      const cause = error as Error;
      if (!/exited unexpectedly/.test(cause.message)) throw new Error(cause.message, { cause });
      const message = `The worker crashed, or used over ${Math.ceil(trial.limit.cpuSeconds)} s of CPU time`;
      return { simulatedTime: 0, cpuSeconds: 0, failure: { status: 'timeout', message } };
    }
  }

  /** Works through the items in order, as many at once as there are workers. */
  async each<T>(items: readonly T[], work: (item: T) => Promise<void>): Promise<void> {
    const queue = items.values();
    const lane = async (): Promise<void> => {
      for (const item of queue) await work(item);
    };
    await Promise.all(Array.from({ length: this.size }, lane));
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}
