// How coverage items look, wherever they appear.

import { type Markup, markup, type Part } from '../../base/markup.js';
import { formatPercent, type MergedItem, type Tally } from '../../coverage/index.js';
import { testTitle } from '../../results/results.js';
import { badge, type Column, command, count, counted, shortCount } from '../elements.js';

export type ItemState = 'hit' | 'waived' | 'missed';

export function stateOf({ hits, waiver }: MergedItem): ItemState {
  return hits > 0 ? 'hit' : waiver === undefined ? 'missed' : 'waived';
}

export const isMissed = (item: MergedItem): boolean => stateOf(item) === 'missed';

/** The worst state among the items. */
export function stateOfAll(items: readonly MergedItem[]): ItemState {
  if (items.some(isMissed)) return 'missed';
  return items.every(({ hits }) => hits > 0) ? 'hit' : 'waived';
}

export function missedIn({ hit, total, waived }: Tally): number {
  return total - waived - hit;
}

/** A run that hit the item, or else why there is none. */
export function evidenceFor(item: MergedItem): string {
  if (item.hits > 0) return item.hitBy ? testTitle(item.hitBy) : '';
  return item.waiver === undefined ? 'not hit' : `waived: ${item.waiver}`;
}

/** Coverage that an earlier release stored has no command. */
function runCell(item: MergedItem): Part {
  const replay = item.hits > 0 && item.hitBy?.replay;
  if (isMissed(item)) return badge('failed', 'not hit');
  return replay ? command(replay) : evidenceFor(item);
}

/** The last columns of a table of bins or cover properties. */
export const HIT_COLUMNS: readonly Column<MergedItem>[] = [
  { title: 'Hits', kind: 'number', cell: ({ hits }) => count(hits) },
  { title: 'A run that hit it, and how to replay it', kind: 'text', cell: runCell },
];

export function tooltipOf(item: MergedItem): string {
  const hits = item.hits > 0 ? `${counted(item.hits, 'hit')}, for example by ` : '';
  return `${item.name}: ${hits}${evidenceFor(item)}`;
}

export function hitsText(item: MergedItem): string {
  return stateOf(item) === 'waived' ? 'w' : shortCount(item.hits);
}

export function chip(state: ItemState, text: Part, tooltip: string): Markup {
  return markup`<span class="chip ${state}" title="${tooltip}">${text}</span>`;
}

export function chips(all: readonly Part[]): Part {
  return all.length > 0 && markup`<div class="chips">${all}</div>`;
}

export function itemChip(item: MergedItem, label = item.name): Markup {
  return chip(stateOf(item), markup`${label}: <b>${hitsText(item)}</b>`, tooltipOf(item));
}

export const LEGEND = markup`<p class="chips"><span class="chip hit">hit</span>
<span class="chip missed">0: not hit</span><span class="chip waived">w: waived</span></p>`;

/** "12 of 14", marked if there is a hole. Waived items are left out. */
export function tallyText(tally: Tally): Part {
  if (tally.total === 0) return undefined;
  const text = `${count(tally.hit)} of ${count(tally.total - tally.waived)}`;
  return missedIn(tally) > 0 ? markup`<b class="hole">${text}</b>` : text;
}

export function percentWithWaivers({ hit, total, waived }: Tally): string {
  return formatPercent(hit, total - waived);
}

/** Hit, waived and missed side by side. Even one hole among thousands of items shows. */
export function bar(tally: Tally): Part {
  const part = (state: ItemState, size: number) =>
    size > 0 && markup`<i class="${state}" style="flex:${size}"></i>`;
  return markup`<span class="bar">${part('hit', tally.hit)}${part('waived', tally.waived)}${part('missed', missedIn(tally))}</span>`;
}
