// What `canbench mutate` needs to know of a project.
import type { Request } from '../compile/request.js';
import type { Findings } from '../results/project-record.js';
import type { TestResult } from '../results/results.js';
import type { Port } from '../sim/index.js';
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
  /** Its process died or hung. */
  readonly isLost?: boolean;
}

export interface MutationTest<Job> {
  readonly name: string;
  readonly job: Job;
  /** Tests with the same batch run together, since to start them costs more than to run them. */
  readonly batch?: string;
}

/** One top module with one set of parameters, and the tests that simulate it. */
export interface DesignToMutate<Job> {
  readonly request: Request;
  /** Needed unless they are all plain vectors, which a netlist keeps. */
  readonly ports?: readonly Port[];
  /** As results name them: those that differ from the defaults. */
  readonly parameters: TestResult['parameters'];
  readonly tests: readonly MutationTest<Job>[];
}

export interface DesignSurvey<Job> {
  /** A construct of the source is mutated in the first of these that has it. */
  readonly designs: readonly DesignToMutate<Job>[];
  /** The folder to which the paths in results are relative. */
  readonly sourceDir: string;
  /** The hash that a regression of the same sources has in its results. */
  readonly rtlHash: string;
  /** Of the designs and the tests, where `rtlHash` does not cover them. */
  readonly files?: Findings['files'];
  /** The user has chosen among the designs, so all their constructs are not all of the project's. */
  readonly isPartial?: boolean;
  /** Any Yosys reads the sources and sets their parameters by itself, so no other way is tried. */
  readonly isWrittenForYosys?: boolean;
}

/** A test fails although there is no fault, so that a failure would mean nothing. */
export class BaselineFailure extends Error {}

/**
 * Runs a batch of a project's jobs in a worker. Only bad usage rejects; a failed check is a result.
 * On a netlist, each job has its `MutantChoice` as `mutant`. While a fault is on, the jobs after a
 * failure may be skipped.
 */
export interface TrialKind<Job> {
  run(jobs: readonly Job[], context: JobContext): Promise<TrialResult[]>;
}

export interface MutationTarget<Job = unknown> {
  /** The URL of a module whose default export is a `TrialKind`. */
  readonly module: string;
  /** `percent` of the mutants must be found, and `count` are drawn unless the user says otherwise. */
  readonly goal: { readonly percent: number; readonly count: number };
  /** `run` runs a batch in a worker, for a project that only learns its designs by running its tests. */
  findDesigns(
    run: (jobs: readonly Job[]) => Promise<readonly TrialResult[]>,
  ): Promise<DesignSurvey<Job>>;
}
