import { extname } from 'node:path';
import { Tinypool } from 'tinypool';
import { UsageError } from '../canfd/usage-error.js';
import type { CoverageSample } from '../coverage/index.js';
import type { JobKind, JobResult } from './job-kind.js';
import type { TestResult } from './results.js';
import { SampleUnpacker } from './sample-transport.js';
import type { WorkerReply, WorkerRequest } from './worker.js';

export interface RunJobsOptions {
  /** How many run at once. */
  readonly parallel: number;
  /** Starts no further job after this many have failed. */
  readonly maxFailures?: number;
  readonly onResult?: (result: TestResult, samples: readonly CoverageSample[]) => void;
}

const WORKER = new URL(`./worker${extname(import.meta.url)}`, import.meta.url).href;

/** Workers are processes, so that one that crashes costs only the job that it had. */
async function runInPool<Job>(
  pool: Tinypool,
  unpacker: SampleUnpacker,
  kind: JobKind<Job>,
  job: Job,
): Promise<JobResult> {
  const request: WorkerRequest = { module: kind.module, job };
  const reply: WorkerReply = await pool.run(request).catch((error: Error) => ({
    result: kind.failed(job, `The worker process died: ${error.message}`),
  }));
  if ('usageError' in reply) throw new UsageError(reply.usageError);
  return { ...reply.result, samples: reply.samples?.map((sample) => unpacker.unpack(sample)) };
}

/** Long jobs start first, so that no core idles at the end; but not where the first failure counts. */
function startOrder<Job>(kind: JobKind<Job>, jobs: readonly Job[], mayReorder: boolean): number[] {
  const rank = (index: number): number => (mayReorder && kind.isLong?.(jobs[index]) ? 0 : 1);
  return [...jobs.keys()].sort((a, b) => rank(a) - rank(b));
}

/** The results come back in the order of the jobs, however they were scheduled. */
export async function runJobs<Job>(
  kind: JobKind<Job>,
  jobs: readonly Job[],
  options: RunJobsOptions,
): Promise<TestResult[]> {
  const { maxFailures = Infinity, onResult } = options;
  const lanes = Math.min(options.parallel, jobs.length);
  const pool =
    lanes > 1
      ? new Tinypool({
          filename: WORKER,
          runtime: 'child_process',
          env: process.env as Record<string, string>,
          minThreads: lanes,
          maxThreads: lanes,
        })
      : undefined;
  const unpacker = new SampleUnpacker();
  const order = startOrder(kind, jobs, lanes > 1 && maxFailures === Infinity);
  const results: TestResult[] = [];
  let next = 0;
  let failures = 0;
  let isAbandoned = false;

  const lane = async (): Promise<void> => {
    while (next < jobs.length && failures < maxFailures) {
      const index = order[next++];
      const job = jobs[index];
      const { samples = [], ...result } = await (pool
        ? runInPool(pool, unpacker, kind, job)
        : kind.run(job));
      if (isAbandoned) return;
      results[index] = result;
      if (result.status === 'failed') failures++;
      onResult?.(result, samples);
    }
  };
  try {
    await Promise.all(Array.from({ length: lanes }, lane));
    return results;
  } finally {
    isAbandoned = true;
    await pool?.destroy();
  }
}
