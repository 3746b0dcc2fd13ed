// The text of one RTL file, with what is known about each line.
import { groupBy } from '../../base/group-by.js';
import { type Markup, markup, type Part } from '../../base/markup.js';
import { type MergedItem, tallyOf } from '../../coverage/index.js';
import { badge, count, link, naturalOrder } from '../elements.js';
import {
  chip,
  chips,
  evidenceFor,
  hitsText,
  isMissed,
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
function subjectOf({ kind, name, point }: MergedItem): string {
  if (kind === 'toggle') return name.replace(/(\[\d+\])+$/, '');
  return kind === 'state' || kind === 'arc' ? `${point} ${kind}s` : name;
}

function chipOf(subject: string, items: readonly MergedItem[]): Markup {
  const least = leastHit(items);
  const { hit, total } = tallyOf(items);
  const figure = least.kind === 'branch' ? hitsText(least) : `${count(hit)}/${count(total)}`;
  return chip(stateOfAll(items), markup`${subject} <b>${figure}</b>`, tooltipOf(least));
}

/** Shortens the bits of a signal to ranges: `a[0]`, `a[1]`, `a[2]` become `a[2:0]`. */
export function joinBits(names: readonly string[]): string {
  const runs: { stem: string; low?: number; high?: number }[] = [];
  for (const name of names.toSorted(naturalOrder)) {
    const [, stem = name, digits] = /^(.*)\[(\d+)\]$/.exec(name) ?? [];
    const bit = digits === undefined ? undefined : Number(digits);
    const last = runs.at(-1);
    if (bit !== undefined && last?.stem === stem && last.high === bit - 1) last.high = bit;
    else runs.push({ stem, low: bit, high: bit });
  }
  const bits = ({ low, high }: (typeof runs)[number]) =>
    low === undefined ? '' : low === high ? `[${low}]` : `[${high}:${low}]`;
  return runs.map((run) => run.stem + bits(run)).join(', ');
}

/** Names each item of a line that was not hit, with its instance if the page has several. */
function holeNotes(items: readonly MergedItem[], showScope: boolean): Part[] {
  const holes = items.filter(({ hits }) => hits === 0);
  const alike = groupBy(holes, (item) => [item.kind, item.scope, evidenceFor(item)].join('\0'));
  return [...alike.values()].map((some) => {
    const [{ kind, scope, waiver }] = some;
    const label = isMissed(some[0]) ? badge('failed', 'Not hit') : badge('not-run', 'Waived');
    return markup`<div>${label} ${kind} <code>${joinBits(some.map(({ name }) => name))}</code>\
${showScope && markup` in <code>${scope}</code>`}${waiver !== undefined && `: ${waiver}`}</div>`;
  });
}

function remarkNote({ text, source }: Remark, now = ''): Markup {
  const hasChanged = source.trim() !== now.trim();
  return markup`<div>${text}${hasChanged && markup`. The line then read <code>${source}</code>`}</div>`;
}

/** By line, the blocks and branches whose statements stand on it. */
function statementsByLine(items: readonly MergedItem[]): Map<number, { item: MergedItem }[]> {
  const pairs = items.flatMap((item) => {
    const own = item.kind === 'line' ? [item.line ?? 0] : [];
    return [...own, ...(item.lines ?? [])].map((line) => ({ line, item }));
  });
  return groupBy(pairs, ({ line }) => line);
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
      ...holeNotes(own, showScope),
      ...(remarksByLine.get(line) ?? []).map((remark) => remarkNote(remark, source[index])),
    ];
    return markup`<tr id="L${line}"><td class="number">${link(`${path}#L${line}`, line)}</td>${hits}\
<td class="text${isHole && ' missed'}">${source[index]}</td><td class="notes">${chips(labels)}</td></tr>
${notes.length > 0 && markup`<tr class="remark"><td colspan="2"></td><td colspan="2">${notes}</td></tr>\n`}`;
  });
  return markup`<table class="source">\n${rows}</table>`;
}
