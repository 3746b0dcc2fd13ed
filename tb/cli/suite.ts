// The options of the commands that run many tests.
import { type Command, InvalidArgumentError } from 'commander';
import picomatch from 'picomatch';
import { UsageError } from '../base/usage-error.js';
import { isShardNumber, MAX_SHARDS, type ShardNumber } from '../regress/shards.js';
import { collect, wholeNumber } from './options.js';
import { addSlurmOptions, type SlurmOptions } from './slurm-options.js';

export interface SuiteOptions extends SlurmOptions {
  readonly test?: readonly string[];
  readonly list?: boolean;
  readonly seed: number;
  readonly waves?: boolean;
  readonly jobs?: number;
  readonly hangTimeout: number;
  readonly shard?: ShardNumber;
  readonly resume?: boolean;
  readonly bail?: boolean;
  readonly out: string;
}

interface Test {
  readonly name: string;
  readonly claim: string;
}

const MAX_SEED = 2 ** 32 - 1;
const DEFAULT_HANG_TIMEOUT = 30;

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
    .option('--seed <n>', 'the seed, or the first of several', wholeNumber(0, MAX_SEED), 1)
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
