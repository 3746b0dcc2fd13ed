import { statSync } from 'node:fs';
import { Command, Option } from 'commander';
import { PARAMETER_SETS } from '../../../model/canfd/parameter-sets.js';
import { isUsageError, UsageError } from '../../base/usage-error.js';
import { rtlHashOf, SHIPPED_RTL } from '../../canfd/core-build.js';
import { parseSteps } from '../../canfd/random/steps.js';
import { DEFAULT_FRAMES } from '../../canfd/run-scenario.js';
import type { Scenario } from '../../canfd/scenario.js';
import { SCENARIOS } from '../../canfd/scenarios/index.js';
import { randomTraffic } from '../../canfd/scenarios/random-traffic.js';
import { checkTestplan } from '../../canfd/testplan/index.js';
import FOLLOW_UPS, { chooseFollowUps } from '../../regress/follow-up.js';
import SCENARIO_JOBS, { type Job, logPathOf, skipReasonOf } from '../../regress/job.js';
import { joinLogs } from '../../regress/join-logs.js';
import { waiversOf } from '../../regress/write-run.js';
import { addCoreOptions, type CoreOptions, coreOf, wholeNumber } from '../options.js';
import { prepareFile } from '../output-path.js';
import { coreSettings, type Outcome, runRegression } from '../regression.js';
import { describeFollowUp } from '../result-text.js';
import { addSuiteOptions, listTests, type SuiteOptions, selectTests } from '../suite.js';
import { ENFORCE_HELP } from '../suite-report.js';

interface VerifyOptions extends CoreOptions, SuiteOptions {
  readonly seeds: number;
  readonly frames: number;
  readonly steps?: string;
  readonly matrix?: boolean;
  readonly coverage?: boolean;
  readonly enforce?: boolean;
  readonly rerun: boolean;
  readonly log?: string;
}

const MAX_SEEDS = 100_000;
const MAX_RUNS = 1_000_000;

function checkSteps(steps: string, scenarios: readonly Scenario[]): void {
  parseSteps(steps);
  if (scenarios.every((scenario) => scenario === randomTraffic)) return;
  throw new UsageError(`--steps needs --test ${randomTraffic.name}, the scenario that has steps`);
}

function planJobs(scenarios: readonly Scenario[], rtlHash: string, options: VerifyOptions): Job[] {
  const { rtl, backend, frames, steps, out, waves = false, coverage = false } = options;
  const sets = options.matrix ? Object.values(PARAMETER_SETS) : [options.param];
  const cores = sets.map((param) => coreOf({ rtl, param, backend }));
  const count = options.seeds * cores.length * scenarios.length;
  if (count > MAX_RUNS) {
    throw new UsageError(`That makes ${count} runs, and one command takes at most ${MAX_RUNS}`);
  }
  const seeds = Array.from({ length: options.seeds }, (_, index) => options.seed + index);
  const common = { rtlHash, frames, steps, out, waves, coverage, log: options.log !== undefined };
  return seeds.flatMap((seed) =>
    cores.flatMap((core) => scenarios.map(({ name }) => ({ ...common, name, seed, core }))),
  );
}

function checkSomeApply(jobs: readonly Job[]): void {
  if (jobs.some((job) => !skipReasonOf(job))) return;
  const [job] = jobs;
  throw new UsageError(
    `No selected scenario applies to this core: ${job.name} ${skipReasonOf(job)}`,
  );
}

/** Replaces the results of the first few failures by what a second look finds. */
async function followUp({ jobs, results, pool, progress }: Outcome<Job>, out: string) {
  const chosen = chooseFollowUps(jobs, results);
  if (chosen.length === 0) return;
  progress.step('Rerunning the first failures with waves (--no-rerun leaves this out)');
  try {
    await pool.run(FOLLOW_UPS, chosen, {
      onResult(position, { samples, isLost, ...result }) {
        results.set(position, result);
        progress.result(describeFollowUp(result, out));
      },
    });
  } catch (error) {
    // Whatever stops the reruns, the results so far deserve their report.
    if (!isUsageError(error)) throw error;
    progress.note(`No rerun: ${error.message}`);
  }
}

/** After Ctrl-C, the runs that were cut off are in it as far as they got. */
function writeLog({ jobs, results }: Outcome<Job>, path: string): Promise<void> {
  const logs = jobs.flatMap(({ position, job }) => {
    const log = { path: logPathOf(job), simulatedTime: results.get(position)?.simulatedTime ?? 0 };
    const written = statSync(log.path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    // An older file without a result is left from another command.
    return log.simulatedTime > 0 || written >= performance.timeOrigin ? [log] : [];
  });
  return joinLogs(logs, path);
}

async function verify(options: VerifyOptions): Promise<void> {
  const scenarios = selectTests(SCENARIOS, options.test, 'scenario', 'verify');
  if (options.list) {
    return listTests(scenarios, ({ needs }) => (needs ? ` (needs ${needs.text})` : ''));
  }
  if (options.steps !== undefined) checkSteps(options.steps, scenarios);
  const { coverage, enforce, log, out } = options;
  if (enforce && options.shard) {
    throw new UsageError(
      'One shard cannot close coverage: use --coverage, and give --enforce to `canbench report`',
    );
  }
  if (enforce) checkTestplan();
  const rtl = rtlHashOf(options);
  const jobs = planJobs(scenarios, rtl, options);
  checkSomeApply(jobs);
  const rtlDir = options.rtl ?? SHIPPED_RTL;
  // A mistake in the waivers must not show only at the end of a long run.
  if (coverage) waiversOf(rtlDir);
  if (log !== undefined) prepareFile(log);

  const settings = {
    'The command': 'verify',
    ...coreSettings(options, rtl),
    '--seeds': options.seeds,
    '--frames': options.frames,
    '--steps': options.steps,
    '--matrix': options.matrix,
    '--coverage': coverage,
    '--log': log !== undefined,
  };
  await runRegression(
    {
      kind: SCENARIO_JOBS,
      jobs,
      settings,
      rtl,
      coverage: coverage ? { rtlDir, enforce } : undefined,
      afterRuns: options.rerun && !options.bail ? (outcome) => followUp(outcome, out) : undefined,
      afterWorkers: log === undefined ? undefined : (outcome) => writeLog(outcome, log),
    },
    options,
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
    .option('--log <file>', 'write the simulated bus of all runs as one candump log')
    .option('--no-rerun', 'do not shrink the first failures, nor rerun them with waves');
  return addCoreOptions(addSuiteOptions(command, 'scenarios', 'build/report')).action(verify);
}
