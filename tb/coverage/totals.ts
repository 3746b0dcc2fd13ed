import { COVERAGE_KINDS, type CoverageKind, type MergedItem } from './types.js';

/** `total` includes the waived items, and `hit` does not. */
export interface Tally {
  readonly hit: number;
  readonly total: number;
  readonly waived: number;
}

export type CoverageTotals = Readonly<Record<CoverageKind, Tally>>;

/** The percentage of each kind that sign-off needs, with waivers. */
export const THRESHOLDS: Readonly<Record<CoverageKind, number>> = {
  line: 100,
  branch: 100,
  toggle: 98,
  state: 100,
  arc: 100,
  functional: 100,
};

/** The waived items must stay under this percentage of all items. */
export const WAIVED_LIMIT = 2;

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

/** One sentence for each threshold that is missed. A kind with no items misses its own. */
export function missedThresholds(totals: CoverageTotals): string[] {
  const missed = COVERAGE_KINDS.flatMap((kind) => {
    const { hit, total, waived } = totals[kind];
    const wanted = total - waived;
    if (total === 0) return [`No ${kind} coverage was collected`];
    if (hit * 100 >= wanted * THRESHOLDS[kind]) return [];
    return [
      `The ${kind} coverage is ${formatPercent(hit, wanted)} (${hit} of ${wanted}), below ${THRESHOLDS[kind]} %`,
    ];
  });
  const sum = (field: keyof Tally) =>
    COVERAGE_KINDS.reduce((count, kind) => count + totals[kind][field], 0);
  const [waived, total] = [sum('waived'), sum('total')];
  if (waived > 0 && waived * 100 >= total * WAIVED_LIMIT) {
    missed.push(
      `Waivers cover ${formatPercent(waived, total)} of the items (${waived} of ${total}), and must stay under ${WAIVED_LIMIT} %`,
    );
  }
  return missed;
}
