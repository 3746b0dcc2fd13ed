import { COVERAGE_KINDS, type CoverageKind, type MergedItem } from './types.js';

/** `total` includes the waived items, and `hit` does not. */
export interface Tally {
  readonly hit: number;
  readonly total: number;
  readonly waived: number;
}

export type CoverageTotals = Readonly<Record<CoverageKind, Tally>>;

export function tallyOf(items: readonly MergedItem[]): Tally {
  return {
    hit: items.filter((item) => item.hits > 0).length,
    total: items.length,
    waived: items.filter((item) => item.hits === 0 && item.waiver !== undefined).length,
  };
}

export function totalsOf(items: readonly MergedItem[]): CoverageTotals {
  const tallies = COVERAGE_KINDS.map((kind) => [
    kind,
    tallyOf(items.filter((item) => item.kind === kind)),
  ]);
  return Object.fromEntries(tallies);
}

/** Rounded down, so that only full coverage reads 100. */
export function formatPercent(part: number, whole: number): string {
  return whole === 0 ? 'none' : `${(Math.floor((part * 10_000) / whole) / 100).toFixed(2)} %`;
}
