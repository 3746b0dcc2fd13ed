import type { TestResult } from './results.js';

/** How to run one kind of job. A job is plain data, so that it can go to a worker. */
export interface JobKind<Job> {
  /** The URL of the module that exports this object as its default. */
  readonly module: string;
  /** Only bad usage rejects; a failed check is a result. */
  run(job: Job): Promise<TestResult>;
  /** The result of a job that could not give its own. */
  failed(job: Job, message: string): TestResult;
}
