// One test on one mutant. It runs in a worker process, around the project's own job.
import { inspect } from 'node:util';
import { isUsageError, UsageError } from '../base/usage-error.js';
import type { JobKind } from '../project/job-kind.js';
import type { TrialKind, TrialResult } from '../project/mutation.js';
import { cpuSeconds, withCpuLimit } from './watchdog.js';

export interface Trial {
  /** The module of the project's `TrialKind`. */
  readonly module: string;
  readonly job: unknown;
  /** In seconds. A worker that needs more is killed. */
  readonly cpuLimit: number;
}

export interface TimedResult extends TrialResult {
  /** Of the worker alone, without its child processes. */
  readonly cpuSeconds: number;
  readonly wallSeconds: number;
  readonly isLost?: boolean;
}

/** The pool's results are those of a regression, whose other fields mean nothing here. */
const UNUSED = { name: '', seed: 0, parameters: {}, frames: 0, checks: 0, history: '' };

export default {
  module: import.meta.url,
  async run({ module, job, cpuLimit }, context) {
    try {
      const kind: TrialKind<unknown> = (await import(module)).default;
      const [cpuBefore, before] = [cpuSeconds(), performance.now()];
      const result = await withCpuLimit(cpuLimit, () => kind.run(job, context));
      return {
        ...UNUSED,
        ...result,
        failure: result.failure && { message: result.failure.message, replay: '' },
        cpuSeconds: cpuSeconds() - cpuBefore,
        wallSeconds: (performance.now() - before) / 1000,
      };
    } catch (error) {
      // As a crash of the worker, a fault of canbench would count as a find.
      throw isUsageError(error) ? error : new UsageError(`A test did not run: ${inspect(error)}`);
    }
  },
  failed: (_, message) => ({
    ...UNUSED,
    status: 'failed',
    simulatedTime: 0,
    failure: { message, replay: '' },
  }),
} satisfies JobKind<Trial>;
