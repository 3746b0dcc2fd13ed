// The `cover property` statements of the RTL.
import { markup, type Part } from '../../base/markup.js';
import { type MergedItem, tallyOf } from '../../coverage/index.js';
import type { Page } from '../../project/report-section.js';
import { propertyPath } from '../../project/testplan/index.js';
import { count, link, naturalOrder, table } from '../elements.js';
import { pagePath, slug } from '../page.js';
import { isMissed, runCell, tallyText } from './items.js';
import { sourceAddress } from './rtl.js';

const PATH = pagePath('cover properties');

export function propertyAddress(path?: string): string {
  return path === undefined ? PATH : `${PATH}#${slug(path)}`;
}

/** Those that were not hit come first. */
export function propertyPage(
  items: readonly MergedItem[],
  requirementsOf: (name: string) => Part,
): Page {
  const rows = items
    .map((item) => ({ item, path: propertyPath(item) }))
    .sort(
      (a, b) => Number(isMissed(b.item)) - Number(isMissed(a.item)) || naturalOrder(a.path, b.path),
    );
  const properties = table(
    rows,
    [
      {
        title: 'Property',
        kind: 'text',
        cell: ({ path }) => [markup`<code>${path}</code>`, requirementsOf(path)],
      },
      {
        title: 'Line',
        kind: 'name',
        cell: ({ item: { file = '', line } }) =>
          link(sourceAddress(file, line), `${file.split('/').at(-1)}:${line}`),
      },
      { title: 'Hits', kind: 'number', cell: ({ item }) => count(item.hits) },
      {
        title: 'A run that hit it, and how to replay it',
        kind: 'text',
        cell: ({ item }) => runCell(item),
      },
    ],
    ({ path }) => slug(path),
  );
  const body = markup`<h1>Cover properties</h1><p class="soft">${tallyText(tallyOf(items))} hit.</p>${properties}`;
  return { path: PATH, title: 'Cover properties', body };
}
