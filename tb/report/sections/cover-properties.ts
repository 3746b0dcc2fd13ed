// The `cover property` statements of the RTL.
import { markup, type Part } from '../../base/markup.js';
import { type MergedItem, tallyOf } from '../../coverage/index.js';
import type { Page } from '../../project/report-section.js';
import { propertyPath } from '../../project/testplan/index.js';
import { naturalOrder, table } from '../elements.js';
import { pagePath, slug } from '../page.js';
import { HIT_COLUMNS, isMissed, tallyText } from './items.js';
import { lineLink } from './rtl.js';

const PATH = pagePath('cover properties');

export function propertyAddress(path?: string): string {
  return path === undefined ? PATH : `${PATH}#${slug(path)}`;
}

/** Those that were not hit come first. */
export function propertyPage(
  items: readonly MergedItem[],
  requirementsOf: (name: string) => Part,
): Page {
  const rows = items.toSorted(
    (a, b) =>
      Number(isMissed(b)) - Number(isMissed(a)) || naturalOrder(propertyPath(a), propertyPath(b)),
  );
  const pathCell = (path: string): Part => [markup`<code>${path}</code>`, requirementsOf(path)];
  const properties = table(
    rows,
    [
      { title: 'Property', kind: 'text', cell: (item) => pathCell(propertyPath(item)) },
      { title: 'Line', kind: 'name', cell: lineLink },
      ...HIT_COLUMNS,
    ],
    (item) => slug(propertyPath(item)),
  );
  const body = markup`<h1>Cover properties</h1><p class="soft">${tallyText(tallyOf(items))} hit.</p>${properties}`;
  return { path: PATH, title: 'Cover properties', body };
}
