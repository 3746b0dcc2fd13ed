import { groupBy } from '../../base/group-by.js';
import { markup, type Part } from '../../base/markup.js';
import { formatPercent, type MergedItem, tallyOf } from '../../coverage/index.js';
import { hasFewWaivers, waivedLimit } from '../../project/goals.js';
import type { Plan } from '../../project/plan.js';
import type { CoverageData } from '../../project/report-data.js';
import type { Section } from '../../project/report-section.js';
import { badge, count, counted, folded, link, phrases, table } from '../elements.js';
import { unmeasuredOutcome } from './coverage.js';
import { covergroupAddress } from './functional.js';
import { describeItems, describeScopes, groupAlike } from './item-words.js';
import { stateOf } from './items.js';
import { lineLink } from './rtl.js';

const REASONS_UNFOLDED = 10;

/** A line for each place, which names the items and the instances that have them waived. */
function waivedItems(items: readonly MergedItem[]): Part {
  return groupAlike(items).map((group) => {
    const [{ file, scope, point }] = group.items;
    const place =
      file === undefined
        ? link(covergroupAddress(scope, point), scope)
        : markup`${describeScopes(group)} at ${lineLink(group.items[0])}`;
    return markup`<div><small>${describeItems(group.items)} in ${place}</small></div>`;
  });
}

export function waiverSection(
  coverage: CoverageData | undefined,
  { goals = {}, commands }: Plan,
): Section {
  const heading = { id: 'waivers', title: 'Waivers' };
  const limit = waivedLimit(goals);
  const goal = limit > 0 ? `Under ${limit} % of all items, none stale` : 'None';
  const gate = { goal, command: commands.coverage };
  if (!coverage?.items.length)
    return { ...heading, gate: { ...gate, outcome: unmeasuredOutcome(goals) } };
  const { items, waiverProblems: problems } = coverage;
  const { waived, total } = tallyOf(items);
  const text = phrases(
    problems.length > 0 && `${count(problems.length)} stale`,
    waived > 0
      ? `${count(waived)} of ${counted(total, 'item')} (${formatPercent(waived, total)})`
      : 'nothing is waived',
  );
  const isFew = hasFewWaivers(goals, { waived, total });
  const standing = problems.length > 0 ? 'failed' : isFew ? 'met' : 'short';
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
        title: 'Reason, and what it waives',
        kind: 'text',
        cell: ([reason, some]) => [reason, waivedItems(some)],
      },
    ],
  );
  const summary = `${counted(waived, 'item')}, for ${counted(byReason.size, 'reason')}`;
  const body = [
    problems.map((problem) => markup`<p>${badge('failed', 'Stale')} ${problem}</p>`),
    waived > 0 && folded(summary, reasons, byReason.size <= REASONS_UNFOLDED),
  ];
  return {
    ...heading,
    gate: { ...gate, outcome: { standing, text } },
    body: waived + problems.length > 0 ? body : undefined,
  };
}
