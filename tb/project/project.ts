// All that regressions, reports and mutants need to know of a design and its tests.
import type { Handover } from '../compile/cache/handover.js';
import type { Waiver } from '../coverage/index.js';
import type { Findings, ProjectRecord, TestClaim } from '../results/project-record.js';
import type { ParameterSet, Results, TestResult } from '../results/results.js';
import type { JobKind, SuiteKind } from './job-kind.js';
import type { Plan } from './plan.js';
import type { ReportData } from './report-data.js';

/** What a report needs. `canbench report` gets it from a run's project.json, and loads no test. */
export interface ReportedProject {
  readonly type: ProjectRecord['type'];
  /** The folder that the files of coverage items, waivers and findings are relative to. */
  readonly folder: string;
  /** All of them, also those that this command does not run. */
  readonly tests: readonly TestClaim[];
  /** Those that `--matrix` runs and sign-off asks for, as changes to the defaults. */
  readonly parameterSets: readonly ParameterSet[];
  waivers(): Waiver[];
  /** One sentence for each goal that the coverage misses. `--enforce` fails on any. */
  missedGoals(results: Results, findings: Findings): string[];
  plan(data: ReportData): Plan;
  /** As in "12 frames, 340 checks". By default, only the checks are counted. */
  describeCounts?(tests: readonly TestResult[]): string;
}

/** One test with one seed and one parameter set. A project's jobs add what else they need. */
export interface TestRun {
  readonly name: string;
  readonly seed: number;
  readonly parameters: ParameterSet;
  /** The folder of the results. Wave files go into its `waves/`. */
  readonly out: string;
  readonly waves: boolean;
  readonly coverage: boolean;
}

/** A failed run that is to be run again. */
export interface FollowUp<Job> {
  readonly job: Job;
  readonly result: TestResult;
}

/** By the names that the user knows. Whatever is empty or false counts as not given. */
export type ProjectSettings = Readonly<
  Record<string, string | number | boolean | null | undefined>
>;

export interface Project<Job extends TestRun = TestRun> extends ReportedProject {
  /** The command that runs it, such as `verify`. */
  readonly command: string;
  /** What it calls a test, such as "scenario". */
  readonly testNoun: string;
  /** The parameters of a regression without `--matrix`. */
  readonly parameters: ParameterSet;
  /** Of the sources that are known before any run. Results and mutants merge only if it is equal. */
  readonly sourceHash?: string;
  /** What is known before any run. The jobs' results may add to it. */
  readonly findings?: Findings;
  /** What else decides the results. Shards and `--resume` need it unchanged, so it holds no path. */
  readonly settings: ProjectSettings;
  readonly kind: SuiteKind<Job>;
  /** The jobs for these runs, which are in the order of seed, parameter set and test. May refuse. */
  jobsOf(runs: readonly TestRun[]): Job[];
  /** The command that runs the job alone, with waves. */
  replayOf(job: Job): string;
  /** Whether `--test PATTERN` selects a test. By default, the pattern is a glob. */
  matches?(name: string, pattern: string): boolean;
  /** What was built while the project was opened. The workers use it as it is. */
  readonly builds?: Handover;
  /** Gives a better result, as with waves, for the first few failures of different causes. */
  readonly followUp?: JobKind<FollowUp<Job>>;
  /** Is called when the workers have ended, also after an interruption. */
  afterRuns?(runs: readonly { job: Job; result?: TestResult }[]): Promise<void>;
}
