// The coverage figures.
import { groupBy } from '../../base/group-by.js';
import { markup, type Part } from '../../base/markup.js';
import {
  COVERAGE_KINDS,
  type CoverageKind,
  formatPercent,
  type MergedItem,
  type Tally,
  totalsOf,
} from '../../coverage/index.js';
import { coverageGoal, type Goals, judgeCoverage } from '../../project/goals.js';
import type { Plan } from '../../project/plan.js';
import type { Gate, Section } from '../../project/report-section.js';
import { badge, count, counted, phrases, table } from '../elements.js';
import { bar, missedIn, percentWithWaivers } from './items.js';

const CODE_KINDS = COVERAGE_KINDS.filter((kind) => kind !== 'functional');

export const KIND_NAMES: Record<CoverageKind, string> = {
  line: 'Lines',
  branch: 'Branches',
  toggle: 'Toggles',
  state: 'States',
  arc: 'Arcs',
  functional: 'Functional bins',
};

/** Why coverage has no item of a kind. */
const LACKS: Record<CoverageKind, string> = {
  line: 'no procedural blocks',
  branch: 'no branches',
  toggle: 'no signals',
  state: 'no state machines declared',
  arc: 'no state machines declared',
  functional: 'no covergroups or cover properties',
};

const nameOf = (kind: CoverageKind): string => KIND_NAMES[kind].toLowerCase();

function describeLack(kind: CoverageKind, { total }: Tally): string {
  return total > 0 ? `all ${nameOf(kind)} waived` : LACKS[kind];
}

/** Coverage that was not collected counts as not run, unless every goal for it is 0. */
export function unmeasuredOutcome(
  goals: Goals,
  kinds: readonly CoverageKind[] = COVERAGE_KINDS,
): Gate['outcome'] {
  const isWanted = kinds.some((kind) => coverageGoal(goals, kind) > 0);
  return isWanted
    ? undefined
    : { standing: 'absent', text: 'not collected, and the goals ask for none' };
}

function describeGoals(goals: Goals, kinds: readonly CoverageKind[]): string {
  const wanted = kinds.filter((kind) => coverageGoal(goals, kind) > 0);
  const texts = [...groupBy(wanted, (kind) => coverageGoal(goals, kind))].map(
    ([percent, alike]) => `${percent} % of ${alike.map(nameOf).join(', ')}`,
  );
  return texts.join('; ') || 'None';
}

export function coverageGate(
  items: readonly MergedItem[],
  kinds: readonly CoverageKind[],
  { goals = {}, unmeasured = 0, commands: { coverage: command } }: Plan,
): Gate {
  const totals = totalsOf(items);
  // Every design has code, so a lack of all its items means that they were not collected.
  const expected = kinds === CODE_KINDS ? CODE_KINDS : COVERAGE_KINDS;
  if (expected.every((kind) => totals[kind].total === 0)) {
    return { goal: describeGoals(goals, kinds), command, outcome: unmeasuredOutcome(goals, kinds) };
  }
  const [met, short, absent] = (['met', 'short', 'absent'] as const).map((standing) =>
    kinds.filter((kind) => judgeCoverage(goals, kind, totals[kind]) === standing),
  );
  const figure = (kind: CoverageKind): string => {
    const tally = totals[kind];
    if (tally.total === tally.waived) return describeLack(kind, tally);
    return `${nameOf(kind)} ${percentWithWaivers(tally).replace('.00 ', ' ')}`;
  };
  const isPartial = unmeasured > 0 && kinds.some((kind) => coverageGoal(goals, kind) > 0);
  const text = phrases(
    ...new Set((short.length > 0 ? short : [...met, ...absent]).map(figure)),
    isPartial && `not collected in all runs of ${counted(unmeasured, 'test')}`,
  );
  const standing = short.length > 0 || isPartial ? 'short' : met.length > 0 ? 'met' : 'absent';
  const goal = describeGoals(
    goals,
    kinds.filter((kind) => !absent.includes(kind)),
  );
  return { goal, command, outcome: { standing, text } };
}

function figureTable(items: readonly MergedItem[], goals: Goals): Part {
  const totals = totalsOf(items);
  const figure = (title: string, value: (tally: Tally) => Part) => ({
    title,
    kind: 'number' as const,
    cell: (kind: CoverageKind) => totals[kind].total > 0 && value(totals[kind]),
  });
  const standingOf = (kind: CoverageKind) => judgeCoverage(goals, kind, totals[kind]);
  const withWaivers = (kind: CoverageKind): Part =>
    totals[kind].total === totals[kind].waived
      ? badge(standingOf(kind), describeLack(kind, totals[kind]))
      : markup`<b>${badge(standingOf(kind), percentWithWaivers(totals[kind]))}</b>`;
  const goal = (kind: CoverageKind): Part =>
    standingOf(kind) !== 'absent' && `${coverageGoal(goals, kind)} %`;
  return table(COVERAGE_KINDS, [
    { title: 'Kind', cell: (kind) => KIND_NAMES[kind] },
    { title: '', cell: (kind) => bar(totals[kind]) },
    { title: 'With waivers', cell: withWaivers },
    { title: 'Goal', kind: 'number', cell: goal },
    figure('Without waivers', ({ hit, total }) => formatPercent(hit, total)),
    figure('Hit', ({ hit }) => count(hit)),
    figure('Waived', ({ waived }) => count(waived)),
    figure('Not hit', (tally) => count(missedIn(tally))),
    figure('Total', ({ total }) => count(total)),
  ]);
}

export function coverageSection(items: readonly MergedItem[], plan: Plan): Section {
  return {
    id: 'coverage',
    title: 'Code coverage',
    gate: coverageGate(items, CODE_KINDS, plan),
    body: items.length > 0 ? figureTable(items, plan.goals ?? {}) : undefined,
  };
}
