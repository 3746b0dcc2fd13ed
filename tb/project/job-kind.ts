// How a project's jobs are built and run in the worker processes.
import type { CoverageSample } from '../coverage/index.js';
import type { Findings } from '../results/project-record.js';
import type { TestResult } from '../results/results.js';
import type { Simulation } from '../sim/index.js';

/** Its samples and findings are merged on arrival, and are no part of the stored result. */
export interface JobResult extends TestResult {
  readonly samples?: readonly CoverageSample[];
  readonly findings?: Findings;
  /** Its process died or hung. The machine may be to blame, so another try may do better. */
  readonly isLost?: boolean;
}

/** What a worker gives to its job. */
export interface JobContext {
  readonly signal: AbortSignal;
  /** Shows each long step of a build to the user. */
  onProgress(message: string): void;
  /** Must be told of each simulation: while one runs, its time is the sign of progress. */
  onSimulation(sim: Simulation): void;
  /**
   * For a job that works in a child process: until the job ends, it counts as hung for as long as
   * `read` gives the same value, and is waited for when the worker is stopped.
   */
  watchProgress(read: () => unknown): void;
}

/** How to run one kind of job. A job is plain data, so that it can go to a worker. */
export interface JobKind<Job> {
  /** The URL of the module that exports this object as its default. */
  readonly module: string;
  /** Only bad usage rejects; a failed check is a result. */
  run(job: Job, context: JobContext): Promise<JobResult>;
  /** The result of a job that could not give its own. */
  failed(job: Job, message: string): TestResult;
  /** Whether it may take many times as long as most jobs. */
  isLong?(job: Job): boolean;
  /** The same for jobs that run the same TypeScript. */
  codeOf?(job: Job): string;
  /** Jobs of one batch run in their order on one worker, in one shard and in one Slurm task. */
  batchOf?(job: Job): string;
}

/** A kind of job that regressions are made of. */
export interface SuiteKind<Job> extends JobKind<Job> {
  /** Names what the job simulates, wherever its files are. Undefined if it will be skipped. */
  designName(job: Job): string | undefined;
  /** Builds all that the job needs, and gives the hash of the sources. */
  build(job: Job, context: JobContext): Promise<string>;
}

export interface NamedJob {
  /** The name of its test. */
  readonly name: string;
}

/** A job with its place in the whole regression, from 0. */
export interface Placed<Job> {
  readonly position: number;
  readonly job: Job;
}

export function lostResult<Job>(kind: JobKind<Job>, job: Job, message: string): JobResult {
  return { ...kind.failed(job, message), isLost: true };
}
