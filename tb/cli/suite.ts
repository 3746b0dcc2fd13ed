// What the commands that run many tests have in common.
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import picomatch from 'picomatch';
import { UsageError } from '../canfd/usage-error.js';
import { type CoverageDatabase, missedThresholds } from '../coverage/index.js';
import type { JobKind } from '../regress/job-kind.js';
import type { TestResult } from '../regress/results.js';
import { type RunJobsOptions, runJobs } from '../regress/run-jobs.js';
import { type Run, writeRun } from '../regress/write-run.js';
import { wholeNumber } from './options.js';
import type { Progress } from './progress.js';
import {
  describeCounts,
  describeCoverage,
  describeMutants,
  describeProofs,
  describeResult,
  describeSkips,
} from './result-text.js';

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
    .option('--seed <n>', 'the seed, or the first of several', wholeNumber(0, MAX_SEED), 1)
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

/** Prints each result as it comes, and merges its coverage into `database`. */
export async function runSuite<Job>(
  kind: JobKind<Job>,
  jobs: readonly Job[],
  options: SuiteOptions,
  progress: Progress,
  database?: CoverageDatabase,
): Promise<TestResult[]> {
  let done = 0;
  let failed = 0;
  const showProgress = (): void =>
    progress.update(`${done} of ${jobs.length} runs, ${failed} failed`, done / jobs.length);
  const onResult: RunJobsOptions['onResult'] = (result, samples) => {
    done++;
    for (const sample of samples) database?.add(sample, result);
    if (result.status === 'failed') failed++;
    if (result.status !== 'skipped') {
      progress.result(describeResult(result, failed <= FAILURES_SHOWN_IN_FULL, options.out));
    }
    showProgress();
  };
  showProgress();
  const maxFailures = options.bail ? 1 : undefined;
  return runJobs(kind, jobs, { parallel: options.jobs, maxFailures, onResult });
}

export const ENFORCE_HELP = 'fail if coverage misses a threshold or a waiver is stale';

/** Writes the report, prints the verdict and sets the exit status. */
export function reportSuite(run: Run, out: string, enforce = false): void {
  const { results, coverage } = writeRun(out, run, enforce);
  const problems = [
    ...(coverage?.waiverProblems ?? []),
    ...(enforce ? missedThresholds(results.coverage) : []),
  ];
  const { passed, failed, skipped, tests } = results;
  const { mutants, proofs } = run;
  const hasFailed =
    failed > 0 ||
    mutants?.passed === false ||
    proofs?.passed === false ||
    (enforce && problems.length > 0);
  const gaps = enforce && problems.length > 0 ? '; coverage is not closed' : '';
  const lines = [
    ...describeSkips(tests),
    ...(coverage ? ['', ...describeCoverage(results.coverage)] : []),
    ...(mutants ? [describeMutants(mutants)] : []),
    ...(proofs ? [describeProofs(proofs)] : []),
    ...problems.map((problem) => `${enforce ? 'FAIL' : 'warning:'} ${problem}`),
    `\n${hasFailed ? 'FAILED' : 'PASSED'}: ${passed} passed, ${failed} failed, ${skipped} skipped; ${describeCounts(tests)}${gaps}`,
  ];
  console.log(lines.join('\n'));
  console.error(`Report: ${join(out, 'index.html')}`);
  if (hasFailed) process.exitCode = 1;
}
