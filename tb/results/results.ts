import * as v from 'valibot';
import { amount, type Stored } from '../base/json.js';
import { plural } from '../base/text.js';
import { type CoverageTotals, totalsOf } from '../coverage/index.js';
import { failureSchema } from './failure.js';

/** Raise it, and migrate the older files, when a change would make them read differently. */
export const RESULTS_FORMAT_VERSION = 1;

const text = v.string();

/** Values of a design's parameters. Text is given to the simulator as it stands. */
export type ParameterSet = Readonly<Record<string, number | string>>;
export const parametersSchema = v.record(
  text,
  v.union([v.number(), text], 'should be a number or text'),
);

/** The elementary tests of a conformance case. */
const variants = v.object({
  passed: amount,
  /** Only some variants were asked for. */
  partial: v.optional(v.boolean()),
  notApplicable: v.array(v.object({ reason: text, count: amount })),
  /** These two are present if the run went on after a failure. */
  cells: v.optional(
    v.array(v.object({ timing: text, format: text, passed: amount, failed: amount })),
  ),
  causes: v.optional(v.array(v.object({ cause: text, count: amount, clue: text }))),
  /** The known deviations, and how many variants failed as each says. One with none is stale. */
  deviations: v.optional(v.array(v.object({ reason: text, variant: text, count: amount }))),
  /** What the cases took as given about the node, by timing and name. */
  traits: v.optional(v.record(text, v.record(text, text))),
});

export const testResultSchema = v.object({
  name: text,
  seed: amount,
  status: v.picklist(['passed', 'failed', 'skipped']),
  /** The parameters that differ from the defaults. */
  parameters: parametersSchema,
  frames: amount,
  checks: amount,
  /** Picoseconds. */
  simulatedTime: amount,
  /** A hash of all that the monitors saw. Equal seeds give equal hashes. */
  history: text,
  failure: v.optional(failureSchema),
  skipReason: v.optional(text),
  /** The wave file, relative to the run's folder. */
  waves: v.optional(text),
  /** What a conformance case ran on: `rtl`, `model` or a file. */
  adapter: v.optional(text),
  variants: v.optional(variants),
});

/** One of the parts into which `--shard` splits a regression. */
const shard = v.object({
  /** A hash of the whole regression's options and RTL. */
  regression: text,
  /** From 1. */
  index: amount,
  count: amount,
  /** The place of each of its results in the whole regression. */
  positions: v.array(amount),
});

const tally = v.object({ hit: amount, total: amount, waived: amount });

/** It holds no wall time, so that the same seeds give the same file. */
export const resultsSchema = v.object({
  formatVersion: amount,
  /** The hash of the RTL's sources. Absent if no test ran on RTL. */
  rtl: v.optional(text),
  passed: amount,
  failed: amount,
  skipped: amount,
  /** Why results are lacking, one sentence each. With this field, the file is never a pass. */
  incomplete: v.optional(v.array(text)),
  /** Present until all shards are merged. Their results come first in `tests`, in this order. */
  shards: v.optional(v.array(shard)),
  tests: v.array(testResultSchema),
  /** A total of 0 means that this kind was not collected. Earlier releases have fewer kinds. */
  coverage: v.record(text, tally) as v.GenericSchema as v.GenericSchema<CoverageTotals>,
});

export type TestResult = Stored<typeof testResultSchema>;
export type Variants = Stored<typeof variants>;
export type Shard = Stored<typeof shard>;
export type Results = Stored<typeof resultsSchema>;

export function blankResult(
  { name, seed, parameters }: Pick<TestResult, 'name' | 'seed' | 'parameters'>,
  status: TestResult['status'],
): TestResult {
  return { name, seed, status, parameters, frames: 0, checks: 0, simulatedTime: 0, history: '' };
}

export function summarise(
  tests: readonly TestResult[],
  rtl?: string,
  coverage = totalsOf([]),
  { incomplete, shards }: Pick<Results, 'incomplete' | 'shards'> = {},
): Results {
  const count = (status: TestResult['status']): number =>
    tests.filter((test) => test.status === status).length;
  return {
    formatVersion: RESULTS_FORMAT_VERSION,
    rtl,
    passed: count('passed'),
    failed: count('failed'),
    skipped: count('skipped'),
    ...(incomplete?.length ? { incomplete } : {}),
    ...(shards?.length ? { shards } : {}),
    tests,
    coverage,
  };
}

export function shardTitle({ index, count }: Pick<Shard, 'index' | 'count'>): string {
  return `Shard ${index} of ${count}`;
}

export function parameterList({ parameters }: Pick<TestResult, 'parameters'>): string[] {
  return Object.entries(parameters).map(([name, value]) => `${name}=${value}`);
}

export function testTitle(
  test: Pick<TestResult, 'name' | 'seed' | 'parameters' | 'adapter'>,
): string {
  const subject = test.adapter === undefined ? [] : [`on ${test.adapter}`];
  return [test.name, ...subject, `seed ${test.seed}`, ...parameterList(test)].join(' ');
}

/** "12 variants, 2 not applicable", or nothing for tests that have no variants. */
export function describeVariants(tests: readonly TestResult[]): string | undefined {
  const all = tests.flatMap(({ variants }) => variants ?? []);
  if (all.length === 0) return undefined;
  const passed = all.reduce((sum, variants) => sum + variants.passed, 0);
  const others = all
    .flatMap(({ notApplicable }) => notApplicable)
    .reduce((sum, { count }) => sum + count, 0);
  const rest = others > 0 ? `, ${others} not applicable` : '';
  return `${plural(passed, 'variant')} passed${rest}`;
}

/** Some variant failed as a known deviation says. Such a run is never stored as passed. */
export function deviates({ variants }: TestResult): boolean {
  return variants?.deviations?.some(({ count }) => count > 0) ?? false;
}

export const showsNothing = (test: TestResult): boolean =>
  test.status === 'skipped' && !deviates(test);

export function total(tests: readonly TestResult[], key: 'frames' | 'checks'): number {
  return tests.reduce((sum, test) => sum + test[key], 0);
}
