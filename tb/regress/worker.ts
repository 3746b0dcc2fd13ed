import { isUsageError } from '../canfd/usage-error.js';
import { type Job, runJob } from './job.js';
import type { TestResult } from './results.js';

/** An error loses its class on the way between processes, so bad usage travels as data. */
export type WorkerReply = { readonly result: TestResult } | { readonly usageError: string };

export default async function work(job: Job): Promise<WorkerReply> {
  try {
    return { result: await runJob(job) };
  } catch (error) {
    if (isUsageError(error)) return { usageError: error.message };
    throw error;
  }
}
