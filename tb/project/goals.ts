// What sign-off asks for, and whether coverage gives it.
import * as v from 'valibot';
import {
  COVERAGE_KINDS,
  type CoverageKind,
  type CoverageTotals,
  formatPercent,
  type Tally,
} from '../coverage/index.js';

export interface Goals {
  /**
   * The percentage to reach of each kind, with waivers; 0 asks for none. A kind that is named here
   * must be measured. Any other has its default (100, and 98 for toggles) if the design has it.
   */
  readonly coverage?: Readonly<Partial<Record<CoverageKind, number>>>;
  /** The waived items must stay under this percentage of all items. The default is 2. */
  readonly waived?: number;
  /** `percent` of at least `count` mutants must be found; the defaults are 95 and 100. */
  readonly mutants?: { readonly percent?: number; readonly count?: number };
  /** Each test that simulates must pass with this many seeds. The default is 1. */
  readonly seeds?: number;
}

const PERCENT = 'should be a percentage from 0 to 100';
const percent = v.optional(v.pipe(v.number(), v.minValue(0, PERCENT), v.maxValue(100, PERCENT)));
const WHOLE = 'should be a whole number from 1';
const whole = v.optional(v.pipe(v.number(), v.integer(WHOLE), v.minValue(1, WHOLE)));

export const goalsSchema: v.GenericSchema<Goals> = v.strictObject({
  coverage: v.optional(v.strictObject(v.entriesFromList(COVERAGE_KINDS, percent))),
  waived: percent,
  mutants: v.optional(v.strictObject({ percent, count: whole })),
  seeds: whole,
});

export function coverageGoal(goals: Goals, kind: CoverageKind): number {
  return goals.coverage?.[kind] ?? (kind === 'toggle' ? 98 : 100);
}

export const waivedLimit = ({ waived = 2 }: Goals): number => waived;

export function mutationGoal({ mutants }: Goals): { percent: number; count: number } {
  return { percent: mutants?.percent ?? 95, count: mutants?.count ?? 100 };
}

/** `absent`: the design has no item of this kind that is not waived, and no goal asks for any. */
export function judgeCoverage(
  goals: Goals,
  kind: CoverageKind,
  { hit, total, waived }: Tally,
): 'met' | 'short' | 'absent' {
  if (total === waived) return goals.coverage?.[kind] ? 'short' : 'absent';
  return hit * 100 >= (total - waived) * coverageGoal(goals, kind) ? 'met' : 'short';
}

export function hasFewWaivers(goals: Goals, { waived, total }: Omit<Tally, 'hit'>): boolean {
  return waived === 0 || waived * 100 < total * waivedLimit(goals);
}

/** One sentence for each goal of coverage that is missed, as `--enforce` prints them. */
export function missedGoals(totals: CoverageTotals, goals: Goals): string[] {
  const missed = COVERAGE_KINDS.filter(
    (kind) => judgeCoverage(goals, kind, totals[kind]) === 'short',
  ).map((kind) => {
    const { hit, total, waived } = totals[kind];
    if (total === 0) return `No ${kind} coverage was collected`;
    const wanted = total - waived;
    if (wanted === 0) return `All ${kind} items are waived`;
    return `The ${kind} coverage is ${formatPercent(hit, wanted)} (${hit} of ${wanted}), below ${coverageGoal(goals, kind)} %`;
  });
  const sum = (field: keyof Tally): number =>
    COVERAGE_KINDS.reduce((count, kind) => count + totals[kind][field], 0);
  const [waived, total] = [sum('waived'), sum('total')];
  if (total === 0 && missed.length === 0) return ['No coverage was collected'];
  if (hasFewWaivers(goals, { waived, total })) return missed;
  return [
    ...missed,
    `Waivers cover ${formatPercent(waived, total)} of the items (${waived} of ${total}), and must stay under ${waivedLimit(goals)} %`,
  ];
}
