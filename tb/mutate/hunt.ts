// Runs the tests of one design on its mutants, and decides which failures count.
import { UsageError } from '../base/usage-error.js';
import {
  BaselineFailure,
  type MutantChoice,
  type MutationTest,
  type TrialResult,
} from '../project/mutation.js';
import { isAboutInternalSignal } from '../project/simulate-mutant.js';
import type { LeftOutTest, MutantResult } from '../results/mutants.js';
import { us } from '../sim/index.js';
import { TestOrder } from './order.js';
import type { TrialOutcome } from './trial.js';

export type Verdict = Pick<MutantResult, 'status' | 'foundBy' | 'runs'>;

type Selection = Pick<MutantChoice, 'id' | 'timeout'>;

/** Runs jobs on the design's netlist, in a worker that may use `cpuLimit` seconds for them. */
export type RunTrial<Job> = (
  jobs: readonly Job[],
  mutant: Selection,
  cpuLimit: number,
) => Promise<TrialOutcome>;

/** Tests that run together, and what they need when there is no fault. */
export interface Batch<Job> {
  readonly name: string;
  readonly tests: readonly MutationTest<Job>[];
  /** Of the longest test. */
  readonly simulatedTime: number;
  readonly cpuSeconds: number;
  readonly wallSeconds: number;
}

export const BASELINE_CPU_SECONDS = 600;

/** A failure that says something about the design, or else about the machine. */
const isFailure = ({ failure }: TrialResult): boolean =>
  failure !== undefined && !isAboutInternalSignal(failure.message);

const jobsOf = <Job>(tests: readonly MutationTest<Job>[]): Job[] => tests.map(({ job }) => job);

export class Hunt<Job> {
  readonly leftOut: LeftOutTest[] = [];
  /** The batches that have found a mutant. */
  readonly finders = new Set<Batch<Job>>();
  private readonly batches: Batch<Job>[] = [];
  private readonly order = new TestOrder();

  /** `advice` follows the message of a test that fails on the netlist without a fault. */
  constructor(
    private readonly run: RunTrial<Job>,
    private readonly advice = '',
  ) {}

  get hasTests(): boolean {
    return this.batches.length > 0;
  }

  /** Runs the tests with no fault selected. Each must pass, unless it needs an internal signal. */
  async addBatch(name: string, tests: readonly MutationTest<Job>[]): Promise<void> {
    if (tests.length === 0) return;
    const { results, cpuSeconds, wallSeconds } = await this.pass(name, tests, '', this.advice);
    const usable = tests.filter((test, index) => {
      const { failure } = results[index];
      if (failure) this.leftOut.push({ name: test.name, reason: failure.message });
      return !failure;
    });
    // The others may depend on what a test that is left out has done.
    if (usable.length < tests.length) return this.addBatch(name, usable);
    const simulatedTime = Math.max(...results.map((result) => result.simulatedTime));
    this.batches.push({ name, tests, simulatedTime, cpuSeconds, wallSeconds });
  }

  /** Shows that the batch's finds were not due to an edited test, a full disk or the like. */
  async confirm({ name, tests }: Batch<Job>): Promise<void> {
    await this.pass(name, tests, 'now ', '\nIt passed at the start, so its finds mean nothing.');
  }

  /** Runs tests until one fails. `file` is where the fault is. */
  async find(id: number, file: string): Promise<Verdict> {
    const remaining = new Set(this.batches);
    const tried: string[] = [];
    let runs = 0;
    while (remaining.size > 0) {
      const batch = this.order.next(remaining, file);
      remaining.delete(batch);
      tried.push(batch.name);
      runs += batch.tests.length;
      const find = await this.attempt(batch, batch.tests, id);
      if (!find) continue;
      this.order.learn(file, tried);
      this.finders.add(batch);
      return { ...find, runs };
    }
    return { status: 'survived', runs };
  }

  private async pass(name: string, tests: Batch<Job>['tests'], when: string, advice: string) {
    const outcome = await this.run(jobsOf(tests), { id: 0 }, BASELINE_CPU_SECONDS);
    const fail = (test: string, message?: string): never => {
      throw new BaselineFailure(`${test} ${when}fails without a fault:\n${message}${advice}`);
    };
    if ('lost' in outcome) return fail(name, outcome.lost);
    const failed = outcome.results.findIndex(isFailure);
    if (failed >= 0) fail(tests[failed].name, outcome.results[failed].failure?.message);
    const idle = outcome.results.findIndex(({ failure, isMutated }) => !failure && !isMutated);
    if (idle >= 0) throw new UsageError(`${tests[idle].name} did not simulate the netlist`);
    return outcome;
  }

  /** What may be the machine's fault must happen twice. */
  private async attempt(
    batch: Batch<Job>,
    tests: Batch<Job>['tests'],
    id: number,
    isRetry = false,
  ): Promise<Omit<Verdict, 'runs'> | undefined> {
    // A mutant that needs this much more than the design without a fault has hung.
    const timeout = 4 * batch.simulatedTime + us(1000);
    const outcome = await this.run(jobsOf(tests), { id, timeout }, 10 * batch.cpuSeconds + 10);
    if ('lost' in outcome) {
      if (!isRetry) return this.attempt(batch, tests, id, true);
      return { status: 'timeout', foundBy: { scenario: batch.name, message: outcome.lost } };
    }
    const results = outcome.results.map((result, index) => ({ ...result, test: tests[index] }));
    const failures = results.filter(isFailure);
    const found = failures.find(({ isMutated, isLost }) => (isLost ? isRetry : isMutated));
    if (found) {
      const foundBy = { scenario: found.test.name, message: found.failure?.message ?? '' };
      return { status: found.isTimeout || found.isLost ? 'timeout' : 'found', foundBy };
    }
    if (failures.length > 0) {
      if (!isRetry) return this.attempt(batch, tests, id, true);
      const [{ test, failure }] = failures;
      throw new UsageError(
        `${test.name} failed before it simulated mutant ${id}:\n${failure?.message}`,
      );
    }
    // A test that reached for an internal signal may have stopped the batch.
    const skipped = results.filter(({ status }) => status === 'skipped').map(({ test }) => test);
    const hasMore = skipped.length > 0 && skipped.length < tests.length;
    return hasMore ? this.attempt(batch, skipped, id) : undefined;
  }
}
