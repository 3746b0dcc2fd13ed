// A batch of a project's jobs on one mutant, as one job of the worker pool.
import { inspect } from 'node:util';
import { isUsageError, UsageError } from '../base/usage-error.js';
import type { JobKind, JobResult } from '../project/job-kind.js';
import type { TrialKind, TrialResult } from '../project/mutation.js';
import type { WorkerPool } from '../regress/worker-pool.js';
import { blankResult } from '../results/results.js';
import { cpuSeconds, withCpuLimit } from './watchdog.js';

export interface Trial {
  /** The module of the project's `TrialKind`. */
  readonly module: string;
  readonly jobs: readonly unknown[];
  /** In seconds. A worker that needs more is killed. */
  readonly cpuLimit: number;
}

interface Finished {
  readonly results: readonly TrialResult[];
  /** Of the worker alone, without its child processes. */
  readonly cpuSeconds: number;
  readonly wallSeconds: number;
}

/** `lost` says what became of the worker. */
export type TrialOutcome = Finished | { readonly lost: string };

/** The pool gives the results of a regression, whose fields mean nothing here. */
function asResult(outcome: TrialOutcome): JobResult & { outcome: TrialOutcome } {
  return { ...blankResult({ name: '', seed: 0, parameters: {} }, 'passed'), outcome };
}

const trialKind: JobKind<Trial> = {
  module: import.meta.url,
  async run({ module, jobs, cpuLimit }, context) {
    try {
      const kind: TrialKind<unknown> = (await import(module)).default;
      const [cpuBefore, before] = [cpuSeconds(), performance.now()];
      const results = await withCpuLimit(cpuLimit, () => kind.run(jobs, context));
      const wallSeconds = (performance.now() - before) / 1000;
      return asResult({ results, cpuSeconds: cpuSeconds() - cpuBefore, wallSeconds });
    } catch (error) {
      // As a crash of the worker, a fault of canbench would count as a find.
      throw isUsageError(error) ? error : new UsageError(`A test did not run: ${inspect(error)}`);
    }
  },
  failed: (_, lost) => asResult({ lost }),
};

export default trialKind;

export async function runTrial(pool: WorkerPool, trial: Trial): Promise<TrialOutcome> {
  return ((await pool.runJob(trialKind, trial)) as ReturnType<typeof asResult>).outcome;
}
