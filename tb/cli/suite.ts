// The options of the commands that run many tests.

import { randomInt } from 'node:crypto';
import { type Command, InvalidArgumentError, Option } from 'commander';
import picomatch from 'picomatch';
import { UsageError } from '../base/usage-error.js';
import type { RegressionOptions } from '../regress/regression.js';
import type { TestClaim } from '../results/project-record.js';
import { isShardNumber, MAX_SHARDS, type ShardNumber } from '../results/shards.js';
import { collect, wholeNumber } from './options.js';
import { addSlurmOptions } from './slurm-options.js';

export interface SuiteOptions extends Omit<RegressionOptions, 'seed'> {
  readonly seed: number | 'random';
  readonly test?: readonly string[];
  readonly list?: boolean;
}

export const ENFORCE_HELP = 'fail if coverage misses a goal or a waiver is stale';

const MAX_SEEDS = 100_000;
const MAX_SEED = 2 ** 32 - 1;
const DEFAULT_HANG_TIMEOUT = 30;

function seedOf(text: string): number | 'random' {
  return text === 'random' ? text : wholeNumber(0, MAX_SEED)(text);
}

/** Draws the seed if the user asked for that, and prints it. */
export function chooseSeed({ seed, shard }: SuiteOptions): number {
  if (seed !== 'random') return seed;
  if (shard) throw new UsageError('All shards need the same --seed: give a number, not "random"');
  const drawn = randomInt(1, MAX_SEED - MAX_SEEDS);
  console.log(`Seed: ${drawn}`);
  return drawn;
}

function shardNumber(text: string): ShardNumber {
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(text) ?? [];
  const shard = { index: Number(index), count: Number(count) };
  if (isShardNumber(shard)) return shard;
  throw new InvalidArgumentError(
    `Write it as I/N, such as 2/4, with I from 1 to N, and N at most ${MAX_SHARDS}.`,
  );
}

export function addSuiteOptions(command: Command, tests: string, out: string): Command {
  command
    .option('--test <glob>', `the ${tests} to run; may be repeated (default: all)`, collect)
    .option('--list', `name the ${tests} and what each shows`)
    .option('--seed <n>', 'the seed, or the first of several; "random" draws one', seedOf, 1)
    .option('--waves', 'write an FST file for each run')
    .option('--jobs <n>', 'how many run at once (default: one for each core)', wholeNumber(1, 1024))
    .option('--bail', 'start no more runs after the first failure')
    .option(
      '--hang-timeout <seconds>',
      'fail a run that makes no progress for so long; 0 for never',
      wholeNumber(0, 1e6),
      DEFAULT_HANG_TIMEOUT,
    )
    .option('--shard <i/n>', 'run only this part; `canbench report` merges the parts', shardNumber)
    .option('--resume', 'keep the results in --out, and run only what is missing')
    .option('--out <dir>', 'where the report goes', out);
  return addSlurmOptions(command);
}

/** The options of `verify` and `test`: those of every suite, with seeds, parameter sets and coverage. */
export function addRegressionOptions(
  command: Command,
  test: string,
  out = 'build/report',
): Command {
  command
    .option('--seeds <n>', `how many seeds each ${test} gets`, wholeNumber(1, MAX_SEEDS), 1)
    .addOption(new Option('--matrix', 'run on every parameter set').conflicts('param'))
    .option('--coverage', 'collect code and functional coverage')
    .addOption(new Option('--enforce', ENFORCE_HELP).implies({ coverage: true }))
    .option('--no-rerun', 'do not run the first failures again, with waves');
  return addSuiteOptions(command, `${test}s`, out);
}

function matchesGlob(name: string, glob: string): boolean {
  return glob !== '' && picomatch.isMatch(name, glob);
}

export function selectTests<T extends TestClaim>(
  all: readonly T[],
  globs: readonly string[] | undefined,
  noun: string,
  command: string,
  matches = matchesGlob,
): T[] {
  if (!globs) return [...all];
  const unmatched = globs.find((glob) => !all.some(({ name }) => matches(name, glob)));
  if (unmatched !== undefined) {
    throw new UsageError(
      `No ${noun} matches "${unmatched}"; canbench ${command} --list names them`,
    );
  }
  return all.filter(({ name }) => globs.some((glob) => matches(name, glob)));
}

export function listTests(tests: readonly TestClaim[]): void {
  const width = Math.max(...tests.map(({ name }) => name.length));
  for (const { name, claim, remark } of tests) {
    console.log(`${name.padEnd(width)}  ${claim}${remark ? ` (${remark})` : ''}`.trimEnd());
  }
}
