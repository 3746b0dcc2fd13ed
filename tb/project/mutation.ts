// What `canbench mutate` needs to know of a project.
import type { Request } from '../compile/request.js';
import type { TestResult } from '../results/results.js';
import type { JobContext } from './job-kind.js';

/** Asks a job to simulate a netlist in place of one design. Plain data, like a job. */
export interface MutantChoice {
  /** The `designKey` of the design to replace. The job's other designs stay as they are. */
  readonly design: string;
  /** The path of the Verilog file that holds all faults of that design. */
  readonly netlist: string;
  /** The fault to switch on, or 0 for none. */
  readonly id: number;
  /** The simulated time after which the test counts as hung. */
  readonly timeout?: number;
}

/** What mutation reads in the result of a job. */
export interface TrialResult extends Pick<TestResult, 'status' | 'simulatedTime'> {
  readonly failure?: { readonly message: string };
  /** The failure is a `SimulationTimeout`. */
  readonly isTimeout?: boolean;
  /** The netlist was simulated. A failure without this says nothing about the fault. */
  readonly isMutated?: boolean;
}

/** One top module with one set of parameters, and the tests that simulate it. */
export interface DesignToMutate<Job> {
  readonly request: Request;
  /** As results name them: those that differ from the defaults. */
  readonly parameters: TestResult['parameters'];
  readonly tests: readonly { readonly name: string; readonly job: Job }[];
}

export interface DesignSurvey<Job> {
  /** A construct of the source is mutated in the first of these that has it. */
  readonly designs: readonly DesignToMutate<Job>[];
  /** The folder to which the paths in results are relative. */
  readonly sourceDir: string;
  /** The hash that a regression of the same sources has in its results. */
  readonly rtlHash: string;
}

/** A test fails although there is no fault, so that a failure would mean nothing. */
export class BaselineFailure extends Error {}

/** Runs a project's job in a worker. Only bad usage rejects; a failed check is a result. */
export interface TrialKind<Job> {
  run(job: Job, context: JobContext): Promise<TrialResult>;
}

export interface MutationTarget<Job = unknown, Result extends TrialResult = TrialResult> {
  /** The URL of a module whose default export is a `TrialKind` that gives a `Result`. */
  readonly module: string;
  /** `run` runs a job in a worker, for a project that only learns its designs from its tests. */
  findDesigns(run: (job: Job) => Promise<Result>): Promise<DesignSurvey<Job>>;
  withMutant(job: Job, mutant: MutantChoice): Job;
}
