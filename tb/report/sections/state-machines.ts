import { groupBy } from '../../base/group-by.js';
import { markup, type Part } from '../../base/markup.js';
import type { MergedItem } from '../../coverage/index.js';
import { table } from '../elements.js';
import { chips, itemChip } from './items.js';

const ARROW = ' -> ';

/** A row for each state, with the arcs that leave it. */
function machineTable(items: readonly MergedItem[]): Part {
  const cell = (row: readonly MergedItem[], wanted: MergedItem['kind']) =>
    chips(
      row
        .filter(({ kind }) => kind === wanted)
        .map((item) => itemChip(item, item.name.split(ARROW).at(-1))),
    );
  return table(
    [...groupBy(items, ({ name }) => name.split(ARROW)[0]).values()],
    [
      { title: 'State', cell: (row) => cell(row, 'state') },
      { title: 'Its arcs lead to', cell: (row) => cell(row, 'arc') },
    ],
  );
}

export function stateMachines(items: readonly MergedItem[]): Part {
  const parts = items.filter(({ kind }) => kind === 'state' || kind === 'arc');
  return [...groupBy(parts, ({ scope, point }) => `${scope}.${point}`)].map(
    ([register, all]) =>
      markup`<h3>State machine <code>${register}</code></h3><div class="narrow machine">${machineTable(all)}</div>`,
  );
}
