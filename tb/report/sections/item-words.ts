// Items of coverage in plain words.

import { groupBy } from '../../base/group-by.js';
import { markup, type Part } from '../../base/markup.js';
import type { MergedItem } from '../../coverage/index.js';
import { isProperty } from '../../project/testplan/index.js';
import { count, naturalOrder } from '../elements.js';

const SCOPES_SHOWN = 4;

/** Shortens the bits of a signal to ranges: `a[0]`, `a[1]`, `a[2]` become `a[2:0]`. */
export function joinBits(names: readonly string[]): string[] {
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
  return runs.map((run) => run.stem + bits(run));
}

/** The signal that a toggle item is a bit of. */
export const signalOf = ({ name }: MergedItem): string => name.replace(/(\[-?\d+\])+$/, '');

/** By Verilator's names. Its `elsif` is the arm of an `if` that an `else if` follows. */
const STATEMENTS = new Map([
  ['block', 'the block'],
  ['case', 'the case item'],
  ['if', 'the true side of the if'],
  ['elsif', 'the true side of the if'],
  ['else', 'the false side of the if'],
]);

function statementOf({ name }: MergedItem): string {
  const [what, rank] = name.split('#');
  const words = STATEMENTS.get(what);
  return words ? `${words}${rank ? ` (number ${rank} on its line)` : ''}` : name;
}

/** Names items of one kind and one instance. */
export function describeItems(items: readonly MergedItem[]): Part {
  const [{ kind, point }] = items;
  if (kind === 'line' || kind === 'branch') return items.map(statementOf).join(', ');
  const names = items.map(({ name }) => name);
  const list = markup`<code>${(kind === 'toggle' ? joinBits(names) : names).join(', ')}</code>`;
  if (kind === 'toggle') return list;
  if (isProperty(items[0])) return markup`the cover property ${list}`;
  const noun = kind === 'functional' ? 'bin' : kind;
  return markup`the ${noun}${items.length > 1 && 's'} ${list}${point !== undefined && markup` of <code>${point}</code>`}`;
}

/** Items of one kind, line and waiver, with all the instances that have just these. */
export interface ItemGroup {
  /** Those of the first instance. */
  readonly items: readonly MergedItem[];
  readonly scopes: readonly string[];
}

export function groupAlike(items: readonly MergedItem[]): ItemGroup[] {
  const keyOf = ({ kind, file, line, point, waiver }: MergedItem): string =>
    JSON.stringify([kind, file, line, point, waiver]);
  const byInstance = groupBy(items, (item) => keyOf(item) + item.scope).values();
  // Covergroups that share the names of their bins are not instances of one thing.
  const alike = groupBy(byInstance, ([item, ...others]) =>
    [keyOf(item), item.file ?? item.scope, item.name, ...others.map(({ name }) => name)].join('\0'),
  );
  return [...alike.values()].map((all) => ({
    items: all[0],
    scopes: all.map(([{ scope }]) => scope),
  }));
}

export function describeScopes({ scopes }: ItemGroup): Part {
  const more = scopes.length - SCOPES_SHOWN;
  return markup`<code>${scopes.slice(0, SCOPES_SHOWN).join(', ')}</code>${more > 0 && ` and ${count(more)} more`}`;
}

/** What a hole of each kind is called. */
export const MISSES: Record<MergedItem['kind'], string> = {
  line: 'Never ran',
  branch: 'Never taken',
  toggle: 'Did not both rise and fall',
  state: 'Never entered',
  arc: 'Never taken',
  functional: 'Never hit',
};

/** An entry of coverage-waivers.json for items of one kind, one instance and one line. */
export function waiverFor(items: readonly MergedItem[], source: string): string {
  const [{ kind, scope, point }] = items;
  const names = items.map(({ name }) => name);
  return JSON.stringify({
    kind,
    scope,
    point,
    source: kind === 'line' || kind === 'branch' ? source.trim() : undefined,
    names: kind === 'toggle' ? joinBits(names) : names,
    reason: '',
  });
}
