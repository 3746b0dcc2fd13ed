import type { CoverageSample } from '../coverage/index.js';
import type { TestResult } from './results.js';

export interface JobResult extends TestResult {
  /** They are merged on arrival, and are no part of what is kept of the result. */
  readonly samples?: readonly CoverageSample[];
}

/** How to run one kind of job. A job is plain data, so that it can go to a worker. */
export interface JobKind<Job> {
  /** The URL of the module that exports this object as its default. */
  readonly module: string;
  /** Only bad usage rejects; a failed check is a result. */
  run(job: Job): Promise<JobResult>;
  /** The result of a job that could not give its own. */
  failed(job: Job, message: string): TestResult;
  /** Whether it may take many times as long as most jobs. */
  isLong?(job: Job): boolean;
}
