// A second look at a scenario that failed: shrinks it if it has steps, and reruns it with waves.
import { type FollowUp, LONGEST_RERUN, notRepeated, withRerun } from '../../project/follow-up.js';
import type { JobContext, JobKind } from '../../project/job-kind.js';
import type { TestResult } from '../../results/results.js';
import { ms } from '../../sim/index.js';
import { countSteps, formatSteps, type Step } from '../random/steps.js';
import { causeOf } from './failure-detail.js';
import SCENARIO_JOBS, { type ScenarioJob, simulateJob } from './scenario-job.js';
import { shrink } from './shrink.js';

/** Both are counted, not timed, so that a seed shrinks alike on every machine. */
const MAX_TRIALS = 300;
const MAX_SIMULATED_TIME = ms(500);

async function shrinkJob(job: ScenarioJob, cause: string | undefined, context: JobContext) {
  const begun = (await simulateJob(job, context)).steps;
  let trials = 0;
  let spent = 0;
  let duration = 0;
  const failsAlike = async (steps: readonly Step[]): Promise<boolean> => {
    const { error, simulatedTime } = await simulateJob(
      { ...job, steps: formatSteps(steps) },
      context,
    );
    trials++;
    spent += simulatedTime;
    if (error === undefined || causeOf(error) !== cause) return false;
    duration = simulatedTime;
    return true;
  };
  const mayGoOn = (): boolean => trials < MAX_TRIALS && spent < MAX_SIMULATED_TIME;
  const steps = await shrink(begun, { failsAlike, mayGoOn });
  return steps && { steps, duration, from: countSteps(begun) };
}

async function run(
  { job: original, result }: FollowUp<ScenarioJob>,
  context: JobContext,
): Promise<TestResult> {
  const { failure } = result;
  if (!failure) return result;
  const job = { ...original, coverage: false, log: false };
  const shrunk = await shrinkJob(job, failure.detail?.cause, context);
  const again = await SCENARIO_JOBS.run(
    {
      ...job,
      steps: shrunk ? formatSteps(shrunk.steps) : job.steps,
      waves: (shrunk?.duration ?? result.simulatedTime) <= LONGEST_RERUN,
    },
    context,
  );
  const rerun = withRerun(result, again);
  if (!shrunk || !again.failure || rerun.failure !== again.failure) return rerun;
  const summary = { from: shrunk.from, to: shrunk.steps.length, message: failure.message };
  return { ...rerun, failure: { ...again.failure, shrunk: summary } };
}

export default {
  module: import.meta.url,
  run,
  failed: ({ result }, problem) => notRepeated(result, problem),
} satisfies JobKind<FollowUp<ScenarioJob>>;
