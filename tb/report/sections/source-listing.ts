// The text of one RTL file, with what is known about each line.
import { groupBy } from '../../base/group-by.js';
import { type Markup, markup, type Part } from '../../base/markup.js';
import { lineCounts, type MergedItem, tallyOf } from '../../coverage/index.js';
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

/** By line, the least hit statement of each instance, with the line's count. */
function statementsByLine(items: readonly MergedItem[]): Map<number, { item: MergedItem }[]> {
  const statements = items
    .filter(({ kind }) => kind === 'line' || kind === 'branch')
    // Of equal counts the first stays, and a waiver must not hide a hole.
    .sort((a, b) => Number(isMissed(b)) - Number(isMissed(a)));
  const counts = [...groupBy(statements, ({ scope }) => scope).values()]
    .flatMap((own) => [...lineCounts(own)])
    // The other side of an `elsif` has no item, so its 0 says nothing about its condition.
    .filter(
      ([line, { hits, item }]) => hits > 0 || line !== item.line || !item.name.startsWith('elsif'),
    )
    .map(([line, { hits, item }]) => ({ line, item: { ...item, hits } }));
  return groupBy(counts, ({ line }) => line);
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
