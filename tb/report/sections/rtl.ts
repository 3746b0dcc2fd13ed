import { isAbsolute, normalize, resolve, sep } from 'node:path';
import { groupBy } from '../../base/group-by.js';
import { readText } from '../../base/json.js';
import { markup, type Part } from '../../base/markup.js';
import { isUsageError } from '../../base/usage-error.js';
import { hashFile } from '../../compile/cache/cache.js';
import { COVERAGE_KINDS, type MergedItem, tallyOf } from '../../coverage/index.js';
import type { Page, Section } from '../../project/report-section.js';
import {
  badge,
  type Column,
  count,
  folded,
  link,
  linkList,
  naturalOrder,
  table,
} from '../elements.js';
import { pagePath } from '../page.js';
import { KIND_NAMES } from './coverage.js';
import { isMissed, LEGEND, tallyText } from './items.js';
import { type Remark, sourceListing } from './source-listing.js';
import { stateMachines } from './state-machines.js';

const MAX_SOURCE_MEGABYTES = 10;
const LINES_SHOWN = 10;

interface Sources {
  readonly folder: string;
  /** By file, where they are known. */
  readonly hashes?: Readonly<Record<string, string>>;
}

/** A file, or one instance of it, and its page. */
interface Unit {
  readonly name: string;
  readonly path: string;
  readonly items: readonly MergedItem[];
}

export function sourceAddress(file: string, line?: number): string {
  return `${pagePath('rtl', file)}${line === undefined ? '' : `#L${line}`}`;
}

/** As `fifo.sv:12`, without the file's folders. */
export function lineLink({ file = '', line }: MergedItem): Part {
  return link(sourceAddress(file, line), `${file.split('/').at(-1)}:${line}`);
}

/**
 * File names come from stored data, which must not draw other files into a report. So a file
 * outside the folder needs the hash of its text.
 */
function readSource({ folder, hashes = {} }: Sources, file: string): string[] | undefined {
  const hash = Object.hasOwn(hashes, file) ? hashes[file] : undefined;
  if (!hash && (isAbsolute(file) || normalize(file).split(sep).includes('..'))) return undefined;
  const path = resolve(folder, file);
  try {
    const text = readText(path, MAX_SOURCE_MEGABYTES);
    return hash && hash !== hashFile(path) ? undefined : text.trimEnd().split(/\r?\n/);
  } catch (error) {
    if (isUsageError(error)) return undefined;
    throw error;
  }
}

/** If they do not all fit, those that lack more than toggles come first. */
function holeLinks({ path, items }: Unit, limit: number): Part {
  const holes = [...groupBy(items.filter(isMissed), ({ line }) => line ?? 1)]
    .map(([line, some]) => ({ line, kinds: [...new Set(some.map(({ kind }) => kind))].join(', ') }))
    .sort((a, b) => Number(a.kinds === 'toggle') - Number(b.kinds === 'toggle') || a.line - b.line);
  const links = holes
    .slice(0, limit)
    .sort((a, b) => a.line - b.line)
    .map(({ line, kinds }) => {
      const text = kinds === 'toggle' ? line : markup`<b class="hole">${line}</b>`;
      return markup`<a href="${path}#L${line}" title="${kinds}">${text}</a>`;
    });
  const more = holes.length - limit;
  return linkList(more > 0 ? [...links, link(path, `and ${count(more)} more`)] : links);
}

function allHoles(unit: Unit): Part {
  const { size } = new Set(unit.items.filter(isMissed).map(({ line }) => line));
  return size > LINES_SHOWN && folded(`All ${count(size)} lines with holes`, holeLinks(unit, size));
}

/** The units with the most holes come first. */
function unitTable(title: string, units: readonly Unit[]): Part {
  const figures = COVERAGE_KINDS.filter((kind) =>
    units.some(({ items }) => items.some((item) => item.kind === kind)),
  ).map(
    (kind): Column<Unit> => ({
      title: kind === 'functional' ? 'Covers' : KIND_NAMES[kind],
      kind: 'number',
      cell: ({ items }) => tallyText(tallyOf(items.filter((item) => item.kind === kind))),
    }),
  );
  const rows = units
    .map((unit) => ({ ...unit, holes: unit.items.filter(isMissed).length }))
    .sort((a, b) => b.holes - a.holes || naturalOrder(a.name, b.name));
  return table(rows, [
    { title, kind: 'text', cell: ({ name, path }) => link(path, name) },
    {
      title: 'Holes',
      kind: 'number',
      cell: ({ holes }) => (holes > 0 ? markup`<b class="hole">${count(holes)}</b>` : 0),
    },
    ...figures,
    { title: 'At lines', cell: (unit) => holeLinks(unit, LINES_SHOWN) },
  ]);
}

/** The scope of a cover property may be a generate block, which belongs to the instance around it. */
function byInstance(items: readonly MergedItem[]): Map<string, MergedItem[]> {
  const instances = new Set(
    items.filter(({ kind }) => kind !== 'functional').map(({ scope }) => scope),
  );
  const around = (scope: string): string | undefined =>
    instances.has(scope)
      ? scope
      : scope.includes('.')
        ? around(scope.slice(0, scope.lastIndexOf('.')))
        : undefined;
  return groupBy(items, ({ scope }) => around(scope) ?? scope);
}

/** The file's page, and one for each instance if it has several. */
function pagesOf(file: Unit, sources: Sources, remarks: readonly Remark[]): Page[] {
  const source = readSource(sources, file.name);
  const byScope = [...byInstance(file.items)];
  const instances = byScope.map(([name, items]) => {
    const path = byScope.length > 1 ? pagePath('rtl', file.name, name) : file.path;
    return { name, items, path };
  });
  const page = ({ path, items }: Unit, subtitle: Part, shown: readonly Unit[]): Page => ({
    path,
    title: file.name,
    body: markup`<h1>${file.name}</h1><p class="soft">${subtitle}</p>
${!source && markup`<p>${badge('short', 'The text of this file could not be read, or has changed since the run.')}</p>`}
${unitTable('Instance', shown)}${allHoles({ name: file.name, path, items })}${stateMachines(items)}
<h3>Source</h3>${items.length > 0 && LEGEND}${sourceListing(path, source ?? [], items, remarks)}`,
  });
  if (instances.length <= 1) return [page(file, '', instances)];
  return [
    page(
      file,
      'All instances. Each count is that of the instance with the most holes, or else the fewest hits.',
      instances,
    ),
    ...instances.map((one) => page(one, ['One of ', link(file.path, 'its instances')], [one])),
  ];
}

/** A file gets a page if it has coverage or a remark. */
export function rtlSection(
  items: readonly MergedItem[],
  sources: Sources,
  remarks: readonly Remark[],
): Section {
  const itemsByFile = groupBy(items, ({ file }) => file);
  const remarksByFile = groupBy(remarks, ({ file }) => file);
  const files = [...new Set([...itemsByFile.keys(), ...remarksByFile.keys()])]
    .filter((name) => name !== undefined)
    .map((name) => ({ name, path: sourceAddress(name), items: itemsByFile.get(name) ?? [] }));
  const covered = files.filter((file) => file.items.length > 0);
  const note = markup`<p class="soft">A hole is an item that was neither hit nor waived. Each instance counts on its own.
A line is bold unless it lacks only toggles.</p>`;
  return {
    id: 'rtl',
    title: 'RTL',
    body: covered.length > 0 ? [note, unitTable('File', covered)] : undefined,
    pages: files.flatMap((file) => pagesOf(file, sources, remarksByFile.get(file.name) ?? [])),
  };
}
