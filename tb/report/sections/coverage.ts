// The coverage figures and the waivers.
import { groupBy } from '../../base/group-by.js';
import { markup, type Part } from '../../base/markup.js';
import {
  COVERAGE_KINDS,
  type CoverageKind,
  formatPercent,
  type MergedItem,
  type Tally,
  tallyOf,
  totalsOf,
} from '../../coverage/index.js';
import {
  coverageGoal,
  type Goals,
  hasFewWaivers,
  judgeCoverage,
  waivedLimit,
} from '../../project/goals.js';
import type { Plan } from '../../project/plan.js';
import type { CoverageData } from '../../project/report-data.js';
import type { Gate, Section } from '../../project/report-section.js';
import { badge, count, counted, folded, link, linkList, phrases, table } from '../elements.js';
import { bar, missedIn, percentWithWaivers, stateOf } from './items.js';

export const CODE_KINDS = COVERAGE_KINDS.filter((kind) => kind !== 'functional');

export const KIND_NAMES: Record<CoverageKind, string> = {
  line: 'Lines',
  branch: 'Branches',
  toggle: 'Toggles',
  state: 'States',
  arc: 'Arcs',
  functional: 'Functional bins',
};

export function coverageGate(
  items: readonly MergedItem[],
  kinds: readonly CoverageKind[],
  { goals = {}, commands }: Plan,
): Gate {
  const nameOf = (kind: CoverageKind) => KIND_NAMES[kind].toLowerCase();
  const goal = [...groupBy(kinds, (kind) => coverageGoal(goals, kind))]
    .map(([threshold, alike]) => `${threshold} % of ${alike.map(nameOf).join(', ')}`)
    .join('; ');
  const totals = totalsOf(items);
  if (kinds.every((kind) => totals[kind].total === 0)) return { goal, command: commands.coverage };
  const short = kinds.filter((kind) => judgeCoverage(goals, kind, totals[kind]) === 'short');
  const figures = (short.length > 0 ? short : kinds).map((kind) =>
    totals[kind].total === 0
      ? `${nameOf(kind)} not collected`
      : `${nameOf(kind)} ${percentWithWaivers(totals[kind]).replace('.00 ', ' ')}`,
  );
  const standing = short.length > 0 ? 'short' : 'met';
  return { goal, command: commands.coverage, outcome: { standing, text: phrases(...figures) } };
}

function figureTable(items: readonly MergedItem[], goals: Goals): Part {
  const totals = totalsOf(items);
  const figure = (title: string, value: (tally: Tally) => Part) => ({
    title,
    kind: 'number' as const,
    cell: (kind: CoverageKind) => totals[kind].total > 0 && value(totals[kind]),
  });
  const withWaivers = (kind: CoverageKind) =>
    totals[kind].total === 0
      ? badge('not-run', 'not collected')
      : badge(judgeCoverage(goals, kind, totals[kind]), percentWithWaivers(totals[kind]));
  return table(COVERAGE_KINDS, [
    { title: 'Kind', cell: (kind) => KIND_NAMES[kind] },
    { title: '', cell: (kind) => bar(totals[kind]) },
    { title: 'With waivers', cell: (kind) => markup`<b>${withWaivers(kind)}</b>` },
    { title: 'Goal', kind: 'number', cell: (kind) => `${coverageGoal(goals, kind)} %` },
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

/** `addressOf` says where the report shows an item. */
export function waiverSection(
  coverage: CoverageData | undefined,
  { goals = {}, commands }: Plan,
  addressOf: (item: MergedItem) => string,
): Section {
  const heading = { id: 'waivers', title: 'Waivers' };
  const gate = {
    goal: `Under ${waivedLimit(goals)} % of all items, none stale`,
    command: commands.coverage,
  };
  if (!coverage?.items.length) return { ...heading, gate };
  const { items, waiverProblems: problems } = coverage;
  const { waived, total } = tallyOf(items);
  const text = phrases(
    problems.length > 0 && `${count(problems.length)} stale`,
    `${count(waived)} of ${counted(total, 'item')} (${formatPercent(waived, total)})`,
  );
  const isFew = hasFewWaivers(goals, { waived, total });
  const standing = problems.length > 0 ? 'failed' : isFew ? 'met' : 'short';
  const placeOf = ({ file, line, scope, point }: MergedItem) =>
    file === undefined ? phrases(scope, point) : `${file.split('/').at(-1)}:${line}`;
  const places = (some: readonly MergedItem[]) =>
    linkList([...groupBy(some, placeOf)].map(([place, [item]]) => link(addressOf(item), place)));
  const byReason = groupBy(
    items.filter((item) => stateOf(item) === 'waived'),
    (item) => item.waiver,
  );
  const reasons = table(
    [...byReason],
    [
      { title: 'Items', kind: 'number', cell: ([, some]) => count(some.length) },
      { title: 'Kind', cell: ([, some]) => phrases(...new Set(some.map(({ kind }) => kind))) },
      {
        title: 'Reason, and where it applies',
        cell: ([reason, some]) => markup`${reason}<small>${places(some)}</small>`,
      },
    ],
  );
  return {
    ...heading,
    gate: { ...gate, outcome: { standing, text } },
    body: [
      problems.map((problem) => markup`<p>${badge('failed', 'Stale')} ${problem}</p>`),
      waived > 0
        ? folded(
            `${counted(waived, 'item')}, for ${counted(byReason.size, 'reason')}`,
            reasons,
            true,
          )
        : markup`<p class="soft">Nothing is waived.</p>`,
    ],
  };
}
