// The core with its scenarios: what `canbench verify` runs.
import { statSync } from 'node:fs';
import { UsageError } from '../../base/usage-error.js';
import type { Project, TestRun } from '../../project/project.js';
import type { TestResult } from '../../results/results.js';
import { type CoreChoice, rtlHashOf } from '../core-build.js';
import { parseSteps } from '../random/steps.js';
import { randomTraffic } from '../scenarios/random-traffic.js';
import FOLLOW_UPS from './follow-up.js';
import { joinLogs } from './join-logs.js';
import { coreSettings, type Resumable, reportedCore, storedHashOf } from './reported-core.js';
import SCENARIO_JOBS, {
  logPathOf,
  replayCommand,
  type ScenarioJob,
  skipReasonOf,
} from './scenario-job.js';

export interface ScenarioSettings extends Resumable {
  readonly frames: number;
  readonly steps?: string;
  /** The file for the candump log of all runs. */
  readonly log?: string;
}

function checkJobs(jobs: readonly ScenarioJob[]): void {
  const [first] = jobs;
  if (first.steps !== undefined && jobs.some(({ name }) => name !== randomTraffic.name)) {
    throw new UsageError(`--steps needs --test ${randomTraffic.name}, the scenario that has steps`);
  }
  if (jobs.some((job) => !skipReasonOf(job))) return;
  throw new UsageError(
    `No selected scenario applies to this core: ${first.name} ${skipReasonOf(first)}`,
  );
}

/** After Ctrl-C, the runs that were cut off are in it as far as they got. */
function writeLog(runs: readonly { job: ScenarioJob; result?: TestResult }[], path: string) {
  const logs = runs.flatMap(({ job, result }) => {
    const log = { path: logPathOf(job), simulatedTime: result?.simulatedTime ?? 0 };
    const written = statSync(log.path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    // An older file without a result is left from another command.
    return log.simulatedTime > 0 || written >= performance.timeOrigin ? [log] : [];
  });
  return joinLogs(logs, path);
}

export function scenarioProject(core: CoreChoice, options: ScenarioSettings): Project<ScenarioJob> {
  const { frames, steps, log } = options;
  if (steps !== undefined) parseSteps(steps);
  const sourceHash = storedHashOf(core, options);
  const common = { rtlHash: rtlHashOf(core), frames, steps, log: log !== undefined };
  const jobOf = (run: TestRun): ScenarioJob => ({
    ...run,
    ...common,
    core: { ...core, parameters: run.parameters },
  });
  return {
    ...reportedCore(core.rtl),
    command: 'verify',
    testNoun: 'scenario',
    parameters: core.parameters,
    sourceHash,
    // The regression fills in those without a value. Stored journals have them in this order.
    settings: {
      ...coreSettings(core, sourceHash),
      '--seeds': undefined,
      '--frames': frames,
      '--steps': steps,
      '--matrix': undefined,
      '--coverage': undefined,
      '--log': common.log,
    },
    kind: SCENARIO_JOBS,
    jobsOf(runs) {
      const jobs = runs.map(jobOf);
      checkJobs(jobs);
      return jobs;
    },
    replayOf: replayCommand,
    followUp: FOLLOW_UPS,
    afterRuns: log === undefined ? undefined : (runs) => writeLog(runs, log),
  };
}
