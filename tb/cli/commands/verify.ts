import { Command, Option } from 'commander';
import { PARAMETER_SETS } from '../../../model/canfd/parameter-sets.js';
import { rtlHashOf, SHIPPED_RTL } from '../../canfd/core-build.js';
import { parseSteps } from '../../canfd/random/steps.js';
import { DEFAULT_FRAMES } from '../../canfd/run-scenario.js';
import type { Scenario } from '../../canfd/scenario.js';
import { SCENARIOS } from '../../canfd/scenarios/index.js';
import { randomTraffic } from '../../canfd/scenarios/random-traffic.js';
import { checkTestplan } from '../../canfd/testplan/index.js';
import { isUsageError, UsageError } from '../../canfd/usage-error.js';
import { CoverageDatabase } from '../../coverage/index.js';
import FOLLOW_UPS, { chooseFollowUps } from '../../regress/follow-up.js';
import SCENARIO_JOBS, { designOf, type Job, skipReasonOf } from '../../regress/job.js';
import type { TestResult } from '../../regress/results.js';
import { runJobs } from '../../regress/run-jobs.js';
import { waiversOf } from '../../regress/write-run.js';
import { addCoreOptions, type CoreOptions, coreOf, wholeNumber } from '../options.js';
import { prepareFolder } from '../output-path.js';
import { type Progress, withProgress } from '../progress.js';
import { describeFollowUp } from '../result-text.js';
import {
  addSuiteOptions,
  ENFORCE_HELP,
  listTests,
  reportSuite,
  runSuite,
  type SuiteOptions,
  selectTests,
} from '../suite.js';

interface VerifyOptions extends CoreOptions, SuiteOptions {
  readonly seeds: number;
  readonly frames: number;
  readonly steps?: string;
  readonly matrix?: boolean;
  readonly coverage?: boolean;
  readonly enforce?: boolean;
  readonly rerun: boolean;
}

const MAX_SEEDS = 100_000;
const MAX_RUNS = 1_000_000;

function checkSteps(steps: string, scenarios: readonly Scenario[]): void {
  parseSteps(steps);
  if (scenarios.every((scenario) => scenario === randomTraffic)) return;
  throw new UsageError(`--steps needs --test ${randomTraffic.name}, the scenario that has steps`);
}

function planJobs(scenarios: readonly Scenario[], rtlHash: string, options: VerifyOptions): Job[] {
  const { rtl, frames, steps, out, waves = false, coverage = false } = options;
  const sets = options.matrix ? Object.values(PARAMETER_SETS) : [options.param];
  const cores = sets.map((param) => coreOf({ rtl, param }));
  const count = options.seeds * cores.length * scenarios.length;
  if (count > MAX_RUNS) {
    throw new UsageError(`That makes ${count} runs, and one command takes at most ${MAX_RUNS}`);
  }
  const seeds = Array.from({ length: options.seeds }, (_, index) => options.seed + index);
  const common = { rtlHash, frames, steps, out, waves, coverage };
  return seeds.flatMap((seed) =>
    cores.flatMap((core) => scenarios.map(({ name }) => ({ ...common, name, seed, core }))),
  );
}

/** Before the workers start, so that each build has every core and shows its progress. */
async function compileAll(jobs: readonly Job[], { seed, bail }: VerifyOptions, progress: Progress) {
  const wanted = jobs.filter((job) => job.seed === seed && !skipReasonOf(job));
  if (wanted.length === 0) {
    const [job] = jobs;
    throw new UsageError(
      `No selected scenario applies to this core: ${job.name} ${skipReasonOf(job)}`,
    );
  }
  // A run that bails out may never get to the other designs.
  for (const job of bail ? wanted.slice(0, 1) : wanted) {
    await designOf(job, (message) => progress.step(message));
  }
}

/** Replaces the results of the first few failures by what a second look finds. */
async function followUp(
  jobs: readonly Job[],
  tests: TestResult[],
  { jobs: parallel, out }: VerifyOptions,
  progress: Progress,
): Promise<void> {
  const chosen = chooseFollowUps(jobs, tests);
  if (chosen.length === 0) return;
  progress.step('Rerunning the first failures with waves (--no-rerun leaves this out)');
  const results = await runJobs(
    FOLLOW_UPS,
    chosen.map((index) => ({ job: jobs[index], result: tests[index] })),
    { parallel, onResult: (result) => progress.result(describeFollowUp(result, out)) },
  );
  for (const [place, index] of chosen.entries()) tests[index] = results[place];
}

async function verify(options: VerifyOptions): Promise<void> {
  const scenarios = selectTests(SCENARIOS, options.test, 'scenario', 'verify');
  if (options.list) {
    return listTests(scenarios, ({ needs }) => (needs ? ` (needs ${needs.text})` : ''));
  }
  if (options.steps !== undefined) checkSteps(options.steps, scenarios);
  if (options.enforce) checkTestplan();
  const rtl = rtlHashOf(options);
  const jobs = planJobs(scenarios, rtl, options);
  const rtlDir = options.rtl ?? SHIPPED_RTL;
  const database = options.coverage ? new CoverageDatabase() : undefined;
  // A mistake in the waivers must not show only at the end of a long run.
  if (database) waiversOf(rtlDir);
  prepareFolder(options.out);

  const tests = await withProgress(async (progress) => {
    await compileAll(jobs, options, progress);
    const results = await runSuite(SCENARIO_JOBS, jobs, options, progress, database);
    if (options.rerun && !options.bail) {
      // Whatever stops the reruns, the results so far deserve their report.
      await followUp(jobs, results, options, progress).catch((error) => {
        if (!isUsageError(error)) throw error;
        progress.note(`No rerun: ${error.message}`);
      });
    }
    return results;
  });
  reportSuite(
    { tests, rtl, coverage: database && { database, rtlDir } },
    options.out,
    options.enforce,
  );
}

export function verifyCommand(): Command {
  const command = new Command('verify')
    .description('run scenarios on the core, under the scoreboard')
    .option('--seeds <n>', 'how many seeds each scenario gets', wholeNumber(1, MAX_SEEDS), 1)
    .option('--frames <n>', 'frames per run of random-traffic', wholeNumber(1, 1e9), DEFAULT_FRAMES)
    .option('--steps <list>', 'only these steps of random-traffic, as in 2.host.3-5,2.fault.1')
    .addOption(new Option('--matrix', 'run on every parameter set').conflicts('param'))
    .option('--coverage', 'collect code and functional coverage')
    .addOption(new Option('--enforce', ENFORCE_HELP).implies({ coverage: true }))
    .option('--no-rerun', 'do not shrink the first failures, nor rerun them with waves');
  return addCoreOptions(addSuiteOptions(command, 'scenarios', 'build/report')).action(verify);
}
