import { type Markup, markup, type Part } from '../../base/markup.js';
import type { MergedItem } from '../../coverage/index.js';
import { hitsText, stateOf, tooltipOf } from './items.js';

/** More columns than this do not fit on a page. */
const MAX_COLUMNS = 24;
const LONGEST_LEVEL_LABEL = 7;
const LETTERS_ACROSS = 110;

export interface Axis {
  readonly name: string;
  readonly bins: readonly string[];
}

/** The longest axis that fits goes across, and the others down. */
function arrange(axes: readonly Axis[]): { across: Axis; down: Axis[] } {
  const bySize = axes.toSorted((a, b) => a.bins.length - b.bins.length);
  const across = bySize.findLast(({ bins }) => bins.length <= MAX_COLUMNS) ?? bySize[0];
  return { across, down: axes.filter((axis) => axis !== across) };
}

function combinations(axes: readonly Axis[]): string[][] {
  return axes.reduce<string[][]>(
    (heads, { bins }) => heads.flatMap((head) => bins.map((bin) => [...head, bin])),
    [[]],
  );
}

/** Hits differ by orders of magnitude, so the shade follows their logarithm. */
function cell(item: MergedItem | undefined, most: number, address: (item: MergedItem) => string) {
  if (!item) return markup`<td class="soft" title="excluded">·</td>`;
  const share = 18 + Math.round((82 * Math.log(item.hits)) / Math.log(Math.max(most, 2)));
  const look =
    item.hits > 0
      ? markup`class="heat" style="--share:${share}%"`
      : markup`class="${stateOf(item)}"`;
  return markup`<td ${look}><a href="${address(item)}" title="${tooltipOf(item)}">${hitsText(item)}</a></td>`;
}

function columnHeads({ bins }: Axis): Part {
  const letters = bins.reduce((sum, bin) => sum + Math.max(bin.length, LONGEST_LEVEL_LABEL), 0);
  const upright = letters > LETTERS_ACROSS && bins.some((bin) => bin.length > LONGEST_LEVEL_LABEL);
  return bins.map(
    (bin) => markup`<th class="bin${upright && ' upright'}"><span>${bin}</span></th>`,
  );
}

/** The bins of one cross. Each cell links to `address(bin)`. */
export function heatMap(
  items: readonly MergedItem[],
  axes: readonly Axis[],
  address: (item: MergedItem) => string,
): Markup {
  const { across, down } = arrange(axes);
  const order = [...down, across];
  const byBins = new Map(
    items.map((item) => [JSON.stringify(order.map(({ name }) => item.cross?.[name])), item]),
  );
  const most = items.reduce((max, { hits }) => Math.max(max, hits), 0);
  const rows = combinations(down)
    .map((heads) => ({
      heads,
      cells: across.bins.map((bin) => byBins.get(JSON.stringify([...heads, bin]))),
    }))
    .filter(({ cells }) => cells.some(Boolean));
  const body = rows.map(({ heads, cells }, index) => {
    const firstNew = heads.findIndex((head, at) => head !== rows[index - 1]?.heads[at]);
    const labels = heads.map((head, at) => markup`<th>${at >= firstNew && head}</th>`);
    return markup`<tr>${labels}${cells.map((item) => cell(item, most, address))}</tr>\n`;
  });
  return markup`<div class="scroll map"><table><thead>
<tr>${down.map(({ name }) => markup`<th rowspan="2">${name}</th>`)}<th colspan="${across.bins.length}">${across.name}</th></tr>
<tr>${columnHeads(across)}</tr></thead>
${body}</table></div>\n`;
}
