// Runs the tests of one design on its mutants.
import { BaselineFailure, type MutantChoice } from '../project/mutation.js';
import type { MutantResult } from '../results/mutants.js';
import { us } from '../sim/index.js';
import { TestOrder } from './order.js';
import type { TimedResult } from './trial.js';

export type Verdict = Pick<MutantResult, 'status' | 'foundBy' | 'runs'>;

export interface Test<Job> {
  readonly name: string;
  readonly job: Job;
}

/** Runs a job on the design's netlist, in a worker that may use `cpuLimit` seconds for it. */
export type RunTrial<Job> = (
  job: Job,
  mutant: Pick<MutantChoice, 'id' | 'timeout'>,
  cpuLimit: number,
) => Promise<TimedResult>;

const BASELINE_CPU_SECONDS = 600;

export class Hunt<Job> {
  /** The tests, with what each needs when there is no fault. */
  private readonly baseline: (Test<Job> & TimedResult)[] = [];
  private readonly order = new TestOrder();

  constructor(private readonly run: RunTrial<Job>) {}

  /** Runs the test with no fault selected. It must pass. */
  async addTest(test: Test<Job>): Promise<void> {
    const result = await this.run(test.job, { id: 0 }, BASELINE_CPU_SECONDS);
    if (result.failure) {
      throw new BaselineFailure(`${test.name} fails without a fault:\n${result.failure.message}`);
    }
    this.baseline.push({ ...result, ...test });
  }

  /** Runs tests until one fails. `file` is where the fault is. */
  async find(id: number, file: string): Promise<Verdict> {
    const remaining = new Set(this.baseline);
    const tried: string[] = [];
    while (remaining.size > 0) {
      const test = this.order.next(remaining, file);
      remaining.delete(test);
      tried.push(test.name);
      // A mutant that needs this much more than the design without a fault has hung.
      const timeout = 4 * test.simulatedTime + us(1000);
      const result = await this.run(test.job, { id, timeout }, 10 * test.cpuSeconds + 10);
      if (!result.failure) continue;
      this.order.learn(file, tried);
      const status = result.isTimeout || result.isLost ? 'timeout' : 'found';
      const foundBy = { scenario: test.name, message: result.failure.message };
      return { status, foundBy, runs: tried.length };
    }
    return { status: 'survived', runs: tried.length };
  }
}
