import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import picomatch from 'picomatch';
import { type CoreChoice, compileCore, parametersOf } from '../../canfd/core-build.js';
import { DEFAULT_FRAMES } from '../../canfd/run-scenario.js';
import type { Scenario } from '../../canfd/scenario.js';
import { SCENARIOS } from '../../canfd/scenarios/index.js';
import { UsageError } from '../../canfd/usage-error.js';
import type { Job } from '../../regress/job.js';
import {
  type Results,
  summarise,
  type TestResult,
  testTitle,
  total,
} from '../../regress/results.js';
import { runJobs } from '../../regress/run-jobs.js';
import { writeReport } from '../../report/write-report.js';
import { addCoreOptions, type CoreOptions, coreOf, wholeNumber } from '../options.js';
import { prepareFolder } from '../output-path.js';
import { type Progress, withProgress } from '../progress.js';

interface VerifyOptions extends CoreOptions {
  readonly test?: readonly string[];
  readonly list?: boolean;
  readonly seed: number;
  readonly seeds: number;
  readonly frames: number;
  readonly waves?: boolean;
  readonly jobs: number;
  readonly bail?: boolean;
  readonly out: string;
}

const MAX_SEED = 2 ** 32 - 1;
const MAX_SEEDS = 100_000;
/** One fault tends to fail many runs alike. The report has them all. */
const FAILURES_SHOWN_IN_FULL = 5;

function selectScenarios(globs: readonly string[] = ['*']): Scenario[] {
  const matches = (glob: string, name: string): boolean =>
    glob !== '' && picomatch.isMatch(name, glob);
  const unmatched = globs.find((glob) => !SCENARIOS.some(({ name }) => matches(glob, name)));
  if (unmatched !== undefined) {
    throw new UsageError(`No scenario matches "${unmatched}"; canbench verify --list names them`);
  }
  return SCENARIOS.filter(({ name }) => globs.some((glob) => matches(glob, name)));
}

function checkAnyApplies(scenarios: readonly Scenario[], core: CoreChoice): void {
  if (scenarios.some(({ needs }) => needs?.isMet(parametersOf(core)) ?? true)) return;
  const [{ name, needs }] = scenarios;
  throw new UsageError(`No selected scenario applies to this core: ${name} needs ${needs?.text}`);
}

function listScenarios(scenarios: readonly Scenario[]): void {
  const width = Math.max(...scenarios.map(({ name }) => name.length));
  for (const { name, claim, needs } of scenarios) {
    console.log(`${name.padEnd(width)}  ${claim}${needs ? ` (needs ${needs.text})` : ''}`);
  }
}

function describeResult(result: TestResult, inFull: boolean, out: string): string {
  const { failure, frames, checks, skipReason, waves } = result;
  const title = testTitle(result);
  const wavesLine = waves ? `\n  Waves: ${join(out, waves)}` : '';
  if (skipReason) return `skip ${title}: ${skipReason}`;
  if (!failure) return `pass ${title}: ${frames} frames, ${checks} checks${wavesLine}`;
  if (!inFull) return `FAIL ${title}: ${failure.message.split('\n')[0]}`;
  const details = `${failure.message}\nReplay with waves:\n  ${failure.replay}`;
  return `FAIL ${title}\n${details.replace(/^/gm, '  ')}${wavesLine}`;
}

async function runAll(
  jobs: readonly Job[],
  options: VerifyOptions,
  progress: Progress,
): Promise<Results> {
  let done = 0;
  let failed = 0;
  const showProgress = (): void =>
    progress.update(`${done} of ${jobs.length} runs, ${failed} failed`, done / jobs.length);
  const onResult = (result: TestResult): void => {
    done++;
    if (result.status === 'failed') failed++;
    progress.result(describeResult(result, failed <= FAILURES_SHOWN_IN_FULL, options.out));
    showProgress();
  };
  showProgress();
  const maxFailures = options.bail ? 1 : undefined;
  return summarise(await runJobs(jobs, { parallel: options.jobs, maxFailures, onResult }));
}

async function verify(options: VerifyOptions): Promise<void> {
  const scenarios = selectScenarios(options.test);
  if (options.list) return listScenarios(scenarios);
  const { frames, out, waves = false } = options;
  const core = coreOf(options);
  checkAnyApplies(scenarios, core);
  prepareFolder(out);

  const seeds = Array.from({ length: options.seeds }, (_, index) => options.seed + index);
  const jobs = seeds.flatMap((seed) =>
    scenarios.map(({ name }) => ({ name, seed, frames, core, out, waves })),
  );
  const results = await withProgress(async (progress) => {
    await compileCore(core, { waves, onProgress: (message) => progress.step(message) });
    return runAll(jobs, options, progress);
  });

  writeReport(out, results, new Map(scenarios.map(({ name, claim }) => [name, claim])));
  const { passed, failed, skipped, tests } = results;
  console.log(
    `\n${failed > 0 ? 'FAILED' : 'PASSED'}: ${passed} passed, ${failed} failed, ${skipped} skipped; ` +
      `${total(tests, 'frames')} frames, ${total(tests, 'checks')} checks`,
  );
  console.error(`Report: ${join(out, 'index.html')}`);
  if (failed > 0) process.exitCode = 1;
}

export function verifyCommand(): Command {
  const collect = (glob: string, earlier: string[] = []): string[] => [...earlier, glob];
  const command = new Command('verify')
    .description('run scenarios on the core, under the scoreboard')
    .option('--test <glob>', 'the scenarios to run; may be repeated (default: all)', collect)
    .option('--list', 'name the scenarios and what each shows')
    .option('--seed <n>', 'the first seed', wholeNumber(0, MAX_SEED), 1)
    .option('--seeds <n>', 'how many seeds each scenario gets', wholeNumber(1, MAX_SEEDS), 1)
    .option('--frames <n>', 'frames per run of random-traffic', wholeNumber(1, 1e9), DEFAULT_FRAMES)
    .option('--waves', 'write an FST file for each run')
    .option('--jobs <n>', 'how many run at once', wholeNumber(1, 1024), availableParallelism())
    .option('--bail', 'start no more runs after the first failure')
    .option('--out <dir>', 'where the report goes', 'build/report');
  return addCoreOptions(command).action(verify);
}
