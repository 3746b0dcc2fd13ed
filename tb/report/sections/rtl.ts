import { isAbsolute, join, normalize, sep } from 'node:path';
import { groupBy } from '../../base/group-by.js';
import { markup, type Part } from '../../base/markup.js';
import { CoverageFileError, type MergedItem, tallyOf } from '../../coverage/index.js';
import { readText } from '../../coverage/stored-file.js';
import type { Page, Section } from '../../project/report-section.js';
import { badge, type Column, link, linkList, naturalOrder, table } from '../elements.js';
import { pagePath } from '../page.js';
import { CODE_KINDS, KIND_NAMES } from './coverage.js';
import { isMissed, LEGEND, tallyText } from './items.js';
import { type Remark, sourceListing } from './source-listing.js';
import { stateMachines } from './state-machines.js';

const MAX_SOURCE_MEGABYTES = 10;

/** A file, or one instance of it, and its page. */
interface Unit {
  readonly name: string;
  readonly path: string;
  readonly items: readonly MergedItem[];
}

export function sourceAddress(file: string, line?: number): string {
  return `${pagePath('rtl', file)}${line === undefined ? '' : `#L${line}`}`;
}

/** File names come from stored data, which must not draw other files into a report. */
function readSource(rtlDir: string, file: string): string[] | undefined {
  if (isAbsolute(file) || normalize(file).split(sep).includes('..')) return undefined;
  try {
    return readText(join(rtlDir, file), MAX_SOURCE_MEGABYTES).trimEnd().split(/\r?\n/);
  } catch (error) {
    if (error instanceof CoverageFileError) return undefined;
    throw error;
  }
}

function holeLinks({ path, items }: Unit): Part {
  const holes = groupBy(items.filter(isMissed), ({ line }) => line ?? 1);
  const links = [...holes]
    .sort(([a], [b]) => a - b)
    .map(([line, some]) => {
      const kinds = [...new Set(some.map(({ kind }) => kind))].join(', ');
      const text = kinds === 'toggle' ? line : markup`<b class="hole">${line}</b>`;
      return markup`<a href="${path}#L${line}" title="${kinds}">${text}</a>`;
    });
  return linkList(links);
}

function unitTable(title: string, units: readonly Unit[]): Part {
  const figures = CODE_KINDS.map(
    (kind): Column<Unit> => ({
      title: KIND_NAMES[kind],
      kind: 'number',
      cell: ({ items }) => tallyText(tallyOf(items.filter((item) => item.kind === kind))),
    }),
  );
  return table(units, [
    { title, kind: 'name', cell: ({ name, path }) => link(path, name) },
    ...figures,
    { title: 'Uncovered lines', cell: holeLinks },
  ]);
}

/** The file's page, and one for each instance if it has several. */
function pagesOf(file: Unit, rtlDir: string, remarks: readonly Remark[]): Page[] {
  const source = readSource(rtlDir, file.name);
  const byScope = [...groupBy(file.items, ({ scope }) => scope)];
  const instances = byScope.map(([name, items]) => {
    const path = byScope.length > 1 ? pagePath('rtl', file.name, name) : file.path;
    return { name, items, path };
  });
  const page = ({ path, items }: Unit, subtitle: Part, shown: readonly Unit[]): Page => ({
    path,
    title: file.name,
    body: markup`<h1>${file.name}</h1><p class="soft">${subtitle}</p>
${!source && markup`<p>${badge('short', 'The text of this file could not be read.')}</p>`}
${unitTable('Instance', shown)}${stateMachines(items)}
<h3>Source</h3>${items.length > 0 && LEGEND}${sourceListing(path, source ?? [], items, remarks)}`,
  });
  if (instances.length <= 1) return [page(file, '', instances)];
  return [
    page(
      file,
      'All instances. Each count is that of the instance with the fewest hits.',
      instances,
    ),
    ...instances.map((one) => page(one, ['One of ', link(file.path, 'its instances')], [one])),
  ];
}

/** A file gets a page if it has coverage or a remark. */
export function rtlSection(
  items: readonly MergedItem[],
  rtlDir: string,
  remarks: readonly Remark[],
): Section {
  const itemsByFile = groupBy(items, ({ file }) => file);
  const remarksByFile = groupBy(remarks, ({ file }) => file);
  const files = [...new Set([...itemsByFile.keys(), ...remarksByFile.keys()])]
    .filter((name) => name !== undefined)
    .sort(naturalOrder)
    .map((name) => ({ name, path: sourceAddress(name), items: itemsByFile.get(name) ?? [] }));
  const covered = files.filter((file) => file.items.length > 0);
  const note = markup`<p class="soft">Each instance counts on its own, and waived items are left out.
An uncovered line is bold unless it lacks only toggles.</p>`;
  return {
    id: 'rtl',
    title: 'RTL',
    body: covered.length > 0 ? [note, unitTable('File', covered)] : undefined,
    pages: files.flatMap((file) => pagesOf(file, rtlDir, remarksByFile.get(file.name) ?? [])),
  };
}
