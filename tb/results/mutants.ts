// What `canbench mutate` writes to mutants.json.
import type { Findings } from './project-record.js';
import type { ParameterSet } from './results.js';

export const MUTANTS_FORMAT_VERSION = 1;

/** The share of the mutants that must be found, in a file that names none. */
export const REQUIRED_PERCENT = 95;

export interface MutantResult {
  /** From 1. With the seed, it names the same fault for as long as RTL and Yosys stay the same. */
  readonly id: number;
  /** Relative to the RTL's folder, or to the project's. */
  readonly file: string;
  readonly line: number;
  /** The text of that line. */
  readonly source: string;
  /** The fault, in words. */
  readonly mutation: string;
  /** Of the design that holds it, those that differ from the defaults. */
  readonly parameters: ParameterSet;
  /** `timeout` counts as found: a scenario did not end, or took its worker down. */
  readonly status: 'found' | 'timeout' | 'survived';
  /** The first failure. Which scenario that is depends on the order; the status `survived` does not. */
  readonly foundBy?: { readonly scenario: string; readonly message: string };
  /** How many scenarios it ran. */
  readonly runs: number;
  /** The command that runs this mutant alone. */
  readonly replay: string;
}

/** A test that cannot run on a netlist. */
export interface LeftOutTest {
  readonly name: string;
  readonly reason: string;
}

export interface MutationSummary {
  readonly formatVersion: typeof MUTANTS_FORMAT_VERSION;
  /** Identifies the sources that were mutated. */
  readonly rtlHash: string;
  readonly yosys: string;
  readonly seed: number;
  /** How many mutants the run has. While it lasts, or if it was stopped, `mutants` has fewer. */
  readonly total: number;
  /** How many the RTL has room for. Absent if only some of the designs were mutated. */
  readonly available?: number;
  readonly requiredPercent?: number;
  readonly leftOut?: readonly LeftOutTest[];
  /** A user's sources and tests. The score says nothing about other versions of them. */
  readonly files?: Findings['files'];
  /** Timeouts included. */
  readonly found: number;
  readonly timeouts: number;
  readonly survived: number;
  /** At least `requiredPercent` of `total` were found, and none is still to run. */
  readonly passed: boolean;
  /** In the order of their ids. */
  readonly mutants: readonly MutantResult[];
}

export function summariseMutants(
  run: Omit<
    MutationSummary,
    'formatVersion' | 'found' | 'timeouts' | 'survived' | 'passed' | 'mutants'
  >,
  results: readonly MutantResult[],
): MutationSummary {
  const count = (wanted: MutantResult['status']): number =>
    results.filter(({ status }) => status === wanted).length;
  const found = count('found') + count('timeout');
  return {
    formatVersion: MUTANTS_FORMAT_VERSION,
    ...run,
    found,
    timeouts: count('timeout'),
    survived: count('survived'),
    passed:
      results.length === run.total &&
      100 * found >= (run.requiredPercent ?? REQUIRED_PERCENT) * run.total,
    mutants: [...results].sort((a, b) => a.id - b.id),
  };
}

/** Rounded down, so that a score just short of the mark never reads as meeting it. */
export function describeScore({ found, total }: Pick<MutationSummary, 'found' | 'total'>): string {
  const percent = Math.floor((1000 * found) / total) / 10;
  return `${found} of ${total} mutants found (${percent.toFixed(1)} %)`;
}
