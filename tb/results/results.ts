import { plural } from '../base/text.js';
import { type CoverageTotals, totalsOf } from '../coverage/index.js';
import type { Failure } from './failure.js';

/** Raise it, and migrate the older files, when a change would make them read differently. */
export const RESULTS_FORMAT_VERSION = 1;

/** Values of a design's parameters. Text is given to the simulator as it stands. */
export type ParameterSet = Readonly<Record<string, number | string>>;

/** The elementary tests of a conformance case. */
export interface Variants {
  readonly passed: number;
  /** Only some variants were asked for. */
  readonly partial?: boolean;
  readonly notApplicable: readonly { readonly reason: string; readonly count: number }[];
}

export interface TestResult {
  readonly name: string;
  readonly seed: number;
  readonly status: 'passed' | 'failed' | 'skipped';
  /** The parameters that differ from the defaults. */
  readonly parameters: ParameterSet;
  readonly frames: number;
  readonly checks: number;
  /** Picoseconds. */
  readonly simulatedTime: number;
  /** A hash of all that the monitors saw. Equal seeds give equal hashes. */
  readonly history: string;
  readonly failure?: Failure;
  readonly skipReason?: string;
  /** The wave file, relative to the run's folder. */
  readonly waves?: string;
  /** What a conformance case ran on: `rtl`, `model` or a file. */
  readonly adapter?: string;
  readonly variants?: Variants;
}

/** One of the parts into which `--shard` splits a regression. */
export interface Shard {
  /** A hash of the whole regression's options and RTL. */
  readonly regression: string;
  /** From 1. */
  readonly index: number;
  readonly count: number;
  /** The place of each of its results in the whole regression. */
  readonly positions: readonly number[];
}

/** It holds no wall time, so that the same seeds give the same file. */
export interface Results {
  readonly formatVersion: number;
  /** The hash of the RTL's sources. Absent if no test ran on RTL. */
  readonly rtl?: string;
  readonly passed: number;
  readonly failed: number;
  readonly skipped: number;
  /** Why results are lacking, one sentence each. With this field, the file is never a pass. */
  readonly incomplete?: readonly string[];
  /** Present until all shards are merged. Their results come first in `tests`, in this order. */
  readonly shards?: readonly Shard[];
  readonly tests: readonly TestResult[];
  /** A total of 0 means that this kind was not collected. */
  readonly coverage: CoverageTotals;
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

export function total(tests: readonly TestResult[], key: 'frames' | 'checks'): number {
  return tests.reduce((sum, test) => sum + test[key], 0);
}
