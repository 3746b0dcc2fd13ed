// The text of one RTL file, with what is known about each line.
import { groupBy } from '../../base/group-by.js';
import { type Markup, markup, type Part } from '../../base/markup.js';
import { type MergedItem, tallyOf } from '../../coverage/index.js';
import { badge, command, count, folded, link } from '../elements.js';
import {
  describeItems,
  describeScopes,
  groupAlike,
  MISSES,
  signalOf,
  waiverFor,
} from './item-words.js';
import {
  chip,
  chips,
  hitsText,
  isMissed,
  missedIn,
  stateOf,
  stateOfAll,
  tooltipOf,
} from './items.js';

/** Something to say under a line, other than coverage. */
export interface Remark {
  readonly file: string;
  readonly line: number;
  /** What the line held when the remark was made. */
  readonly source: string;
  readonly text: Part;
}

const leastHit = (items: readonly MergedItem[]): MergedItem =>
  items.find(isMissed) ?? items.reduce((least, item) => (item.hits < least.hits ? item : least));

/** What several items of a line are shown as: a signal for its bits, a register for its states. */
function subjectOf(item: MergedItem): string {
  const { kind, name, point } = item;
  if (kind === 'toggle') return signalOf(item);
  return kind === 'state' || kind === 'arc' ? `${point} ${kind}s` : name;
}

/** Shows the instance with the most holes, so that no other one can make up for them. */
function chipOf(subject: string, items: readonly MergedItem[]): Markup {
  const instances = [...groupBy(items, ({ scope }) => scope).values()]
    .map((own) => ({ least: leastHit(own), ...tallyOf(own) }))
    .sort(
      (a, b) => missedIn(b) - missedIn(a) || b.waived - a.waived || a.least.hits - b.least.hits,
    );
  const [{ least, hit, total }] = instances;
  const figure =
    least.kind === 'branch' || least.kind === 'functional'
      ? hitsText(least)
      : `${count(hit)}/${count(total)}`;
  const tooltip = `${instances.length > 1 ? `${least.scope}: ` : ''}${tooltipOf(least)}`;
  return chip(stateOfAll(items), markup`${subject} <b>${figure}</b>`, tooltip);
}

/** Names each item of a line that was not hit, with its instance if the page has several. */
function holeNotes(items: readonly MergedItem[], showScope: boolean, source: string): Part[] {
  return groupAlike(items.filter(({ hits }) => hits === 0)).map((group) => {
    const some = group.items;
    const [{ kind, waiver }] = some;
    const what = markup`${describeItems(some)}${showScope && markup` in ${describeScopes(group)}`}`;
    if (waiver !== undefined)
      return markup`<div>${badge('not-run', 'Waived:')} ${what}. ${waiver}</div>`;
    const how = markup`<small>If it cannot happen, waive it with this entry and a reason${group.scopes.length > 1 && '. A * in the scope takes in more instances'}:</small>${command(waiverFor(some, source))}`;
    return folded(markup`${badge('failed', `${MISSES[kind]}:`)} ${what}`, how);
  });
}

function remarkNote({ text, source }: Remark, now = ''): Markup {
  const hasChanged = source.trim() !== now.trim();
  return markup`<div>${text}${hasChanged && markup`. The line then read <code>${source}</code>`}</div>`;
}

const isArm = ({ name }: MergedItem): boolean => /^(if|else)(#\d+)?$/.test(name);

/** The condition of an `if` ran as often as its two arms together. */
function conditionOf(arms: readonly MergedItem[]): MergedItem {
  const hits = arms.reduce((sum, arm) => sum + arm.hits, 0);
  return { ...(arms.find((arm) => arm.hits > 0) ?? leastHit(arms)), name: 'the condition', hits };
}

/** By line, the blocks, arms and conditions whose statements stand on it. */
function statementsByLine(items: readonly MergedItem[]): Map<number, { item: MergedItem }[]> {
  const statements = items.filter(({ kind }) => kind === 'line' || kind === 'branch');
  const pairs = statements.flatMap((item) => {
    const { line: own = 0, lines = [], name, hits } = item;
    // The other side of an `elsif` has no item, so its 0 says nothing about its condition.
    const isCondition = isArm(item) || (name.startsWith('elsif') && hits === 0);
    const counted = isCondition ? lines.filter((line) => line !== own) : [own, ...lines];
    return counted.map((line) => ({ line, item }));
  });
  const ifs = groupBy(statements.filter(isArm), ({ scope, line }) => `${line} ${scope}`);
  const conditions = [...ifs.values()].map((arms) => ({
    line: arms[0].line ?? 0,
    item: conditionOf(arms),
  }));
  return groupBy([...pairs, ...conditions], ({ line }) => line);
}

export function sourceListing(
  path: string,
  source: readonly string[],
  items: readonly MergedItem[],
  remarks: readonly Remark[],
): Markup {
  const showScope = new Set(items.map(({ scope }) => scope)).size > 1;
  const itemsByLine = groupBy(items, ({ line }) => line);
  const remarksByLine = groupBy(remarks, ({ line }) => line);
  const statements = statementsByLine(items);
  // Holes still get their lines if the file is missing or has shrunk.
  const length = [...items, ...remarks].reduce(
    (n, { line }) => Math.max(n, line ?? 0),
    source.length,
  );
  const rows = Array.from({ length }, (_, index) => {
    const line = index + 1;
    const own = itemsByLine.get(line) ?? [];
    const running = statements.get(line)?.map(({ item }) => item) ?? [];
    const least = running.length > 0 ? leastHit(running) : undefined;
    const hits = least
      ? markup`<td class="number ${stateOf(least)}" title="${tooltipOf(least)}">${hitsText(least)}</td>`
      : markup`<td></td>`;
    const subjects = groupBy(
      own.filter(({ kind }) => kind !== 'line'),
      subjectOf,
    );
    const labels = [...subjects].map(([subject, some]) => chipOf(subject, some));
    const isHole = own.some(isMissed) || running.some(isMissed);
    const notes = [
      ...holeNotes(own, showScope, source[index] ?? ''),
      ...(remarksByLine.get(line) ?? []).map((remark) => remarkNote(remark, source[index])),
    ];
    return markup`<tr id="L${line}"><td class="number">${link(`${path}#L${line}`, line)}</td>${hits}\
<td class="text${isHole && ' missed'}">${source[index]}</td><td class="notes">${chips(labels)}</td></tr>
${notes.length > 0 && markup`<tr class="remark"><td colspan="2"></td><td colspan="2">${notes}</td></tr>\n`}`;
  });
  return markup`<table class="source">\n${rows}</table>`;
}
