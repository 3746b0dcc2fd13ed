import { isUsageError } from '../canfd/usage-error.js';
import type { JobKind } from './job-kind.js';
import type { TestResult } from './results.js';

export interface WorkerRequest {
  readonly module: string;
  readonly job: unknown;
}

/** An error loses its class on the way between processes, so bad usage travels as data. */
export type WorkerReply = { readonly result: TestResult } | { readonly usageError: string };

export default async function work({ module, job }: WorkerRequest): Promise<WorkerReply> {
  const kind: JobKind<unknown> = (await import(module)).default;
  try {
    return { result: await kind.run(job) };
  } catch (error) {
    if (isUsageError(error)) return { usageError: error.message };
    throw error;
  }
}
