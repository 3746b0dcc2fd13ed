// What the commands that run many tests have in common.
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import picomatch from 'picomatch';
import { UsageError } from '../canfd/usage-error.js';
import type { JobKind } from '../regress/job-kind.js';
import {
  describeVariants,
  type Results,
  summarise,
  type TestResult,
  testTitle,
  total,
} from '../regress/results.js';
import { runJobs } from '../regress/run-jobs.js';
import type { Wording } from '../report/html.js';
import { writeReport } from '../report/write-report.js';
import { wholeNumber } from './options.js';
import type { Progress } from './progress.js';

export interface SuiteOptions {
  readonly test?: readonly string[];
  readonly list?: boolean;
  readonly seed: number;
  readonly waves?: boolean;
  readonly jobs: number;
  readonly bail?: boolean;
  readonly out: string;
}

interface Test {
  readonly name: string;
  readonly claim: string;
}

const MAX_SEED = 2 ** 32 - 1;
/** One fault tends to fail many runs alike. The report has them all. */
const FAILURES_SHOWN_IN_FULL = 5;

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function addSuiteOptions(command: Command, tests: string, out: string): Command {
  return command
    .option('--test <glob>', `the ${tests} to run; may be repeated (default: all)`, collect)
    .option('--list', `name the ${tests} and what each shows`)
    .option('--seed <n>', 'the first seed', wholeNumber(0, MAX_SEED), 1)
    .option('--waves', 'write an FST file for each run')
    .option('--jobs <n>', 'how many run at once', wholeNumber(1, 1024), availableParallelism())
    .option('--bail', 'start no more runs after the first failure')
    .option('--out <dir>', 'where the report goes', out);
}

export function selectTests<T extends Test>(
  all: readonly T[],
  globs: readonly string[] | undefined,
  noun: string,
  command: string,
): T[] {
  if (!globs) return [...all];
  const matches = (glob: string, name: string): boolean =>
    glob !== '' && picomatch.isMatch(name, glob);
  const unmatched = globs.find((glob) => !all.some(({ name }) => matches(glob, name)));
  if (unmatched !== undefined) {
    throw new UsageError(
      `No ${noun} matches "${unmatched}"; canbench ${command} --list names them`,
    );
  }
  return all.filter(({ name }) => globs.some((glob) => matches(glob, name)));
}

export function listTests<T extends Test>(tests: readonly T[], remark: (test: T) => string): void {
  const width = Math.max(...tests.map(({ name }) => name.length));
  for (const test of tests) console.log(`${test.name.padEnd(width)}  ${test.claim}${remark(test)}`);
}

function describeCounts(tests: readonly TestResult[]): string {
  const counts = `${total(tests, 'frames')} frames, ${total(tests, 'checks')} checks`;
  const variants = describeVariants(tests);
  return variants ? `${variants}; ${counts}` : counts;
}

function describeResult(result: TestResult, inFull: boolean, out: string): string {
  const { failure, skipReason, waves } = result;
  const title = testTitle(result);
  const wavesLine = waves ? `\n  Waves: ${join(out, waves)}` : '';
  if (skipReason) return `skip ${title}: ${skipReason}`;
  if (!failure) return `pass ${title}: ${describeCounts([result])}${wavesLine}`;
  if (!inFull) return `FAIL ${title}: ${failure.message.split('\n')[0]}`;
  const details = `${failure.message}\nReplay with waves:\n  ${failure.replay}`;
  return `FAIL ${title}\n${details.replace(/^/gm, '  ')}${wavesLine}`;
}

/** Prints each result as it comes. */
export async function runSuite<Job>(
  kind: JobKind<Job>,
  jobs: readonly Job[],
  options: SuiteOptions,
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
  return summarise(await runJobs(kind, jobs, { parallel: options.jobs, maxFailures, onResult }));
}

/** Writes the report, prints the verdict and sets the exit status. */
export function reportSuite(
  results: Results,
  tests: readonly Test[],
  out: string,
  wording?: Wording,
): void {
  writeReport(out, results, new Map(tests.map(({ name, claim }) => [name, claim])), wording);
  const { passed, failed, skipped } = results;
  console.log(
    `\n${failed > 0 ? 'FAILED' : 'PASSED'}: ${passed} passed, ${failed} failed, ${skipped} skipped; ` +
      describeCounts(results.tests),
  );
  console.error(`Report: ${join(out, 'index.html')}`);
  if (failed > 0) process.exitCode = 1;
}
