import { groupBy } from '../../base/group-by.js';
import { markup, type Part } from '../../base/markup.js';
import type { Exclusion } from '../../coverage/covergroup/types.js';
import { type MergedItem, type Tally, tallyOf } from '../../coverage/index.js';
import type { Plan } from '../../project/plan.js';
import type { Page, Section } from '../../project/report-section.js';
import { isProperty, propertyPath } from '../../project/testplan/index.js';
import { type Column, count, link, linkList, table } from '../elements.js';
import { pagePath, slug } from '../page.js';
import { propertyAddress, propertyPage } from './cover-properties.js';
import { coverageGate } from './coverage.js';
import { type Axis, heatMap } from './heat-map.js';
import {
  bar,
  chips,
  HIT_COLUMNS,
  isMissed,
  itemChip,
  LEGEND,
  missedIn,
  percentWithWaivers,
  tallyText,
} from './items.js';

type Points = ReadonlyMap<string, readonly MergedItem[]>;

export function covergroupAddress(group: string, point?: string): string {
  return `${pagePath('covergroup', group)}${point === undefined ? '' : `#${slug(point)}`}`;
}

const pointsOf = (items: readonly MergedItem[]): Points => groupBy(items, (i) => i.point ?? '');

/** Exclusions leave gaps in a cross, so the order of an axis comes from the point behind it. */
function axesOf(cross: readonly MergedItem[], points: Points): Axis[] {
  return Object.keys(cross[0].cross ?? {}).map((name) => {
    const used = new Set(cross.map((item) => item.cross?.[name] ?? ''));
    const declared = [points.get(name) ?? [], ...points.values()]
      .map((bins) => [...new Set(bins.map((bin) => bin.name))].filter((bin) => used.has(bin)))
      .find((bins) => bins.length === used.size);
    return { name, bins: declared ?? [...used] };
  });
}

function exclusionList(exclusions: readonly Exclusion[]): Part {
  const texts = new Set(exclusions.map(({ kind, reason }) => `${kind}: ${reason}`));
  return [...texts].map((text) => markup`<div><small>· ${text}</small></div>`);
}

function groupPage(
  name: string,
  items: readonly MergedItem[],
  excluded: readonly Exclusion[],
  requirementsOf: (name: string) => Part,
): Page {
  const path = covergroupAddress(name);
  const points = pointsOf(items);
  const anchors = new Map(items.map((item, index) => [item, `b${index}`]));
  const address = (item: MergedItem) => `${path}#${anchors.get(item)}`;
  const reasons = (point: string) => [
    exclusionList(excluded.filter((one) => one.point === point)),
    requirementsOf(`${name}/${point}`),
  ];
  const pointTable = table(
    [...points].filter(([, [bin]]) => !bin.cross),
    [
      { title: 'Point', kind: 'name', cell: ([point]) => point },
      { title: 'Hit', kind: 'number', cell: ([, bins]) => tallyText(tallyOf(bins)) },
      {
        title: 'Bins',
        cell: ([point, bins]) => [
          chips(bins.map((bin) => link(address(bin), itemChip(bin)))),
          reasons(point),
        ],
      },
    ],
    ([point]) => slug(point),
  );
  const crossMap = (point: string, bins: readonly MergedItem[]): Part =>
    markup`<h3 id="${slug(point)}">${point} <small>${tallyText(tallyOf(bins))}</small></h3>
${heatMap(bins, axesOf(bins, points), address)}${reasons(point)}`;
  const crosses = [...points].map(([point, bins]) => bins[0].cross && crossMap(point, bins));
  const binTable = table(
    items,
    [
      { title: 'Point or cross', cell: ({ point }) => point },
      { title: 'Bin', cell: (bin) => bin.name },
      ...HIT_COLUMNS,
    ],
    (bin) => anchors.get(bin) ?? '',
  );
  const body = markup`<h1>Covergroup ${name}</h1>
<p class="soft">${tallyText(tallyOf(items))} bins hit. Click a bin for a run that hit it.</p>
${requirementsOf(name)}${LEGEND}${pointTable}${crosses}
<h2>Each bin</h2>
${binTable}`;
  return { path, title: `Covergroup ${name}`, body };
}

/** A covergroup, or all the cover properties. */
interface Row {
  readonly name: string;
  readonly page: Page;
  readonly tally: Tally;
  readonly holes: readonly Part[];
}

const HOLES_SHOWN = 10;

function holesCell({ holes, page }: Row): Part {
  const more = holes.length - HOLES_SHOWN;
  return linkList(
    more > 0 ? [...holes.slice(0, HOLES_SHOWN), link(page.path, `and ${count(more)} more`)] : holes,
  );
}

export function functionalSection(
  all: readonly MergedItem[],
  plan: Plan,
  requirementsOf: (name: string) => Part,
): Section {
  const items = all.filter(({ kind }) => kind === 'functional');
  const exclusions = new Map(Object.entries(plan.exclusions ?? {}));
  const groups = groupBy(
    items.filter((item) => !isProperty(item)),
    ({ scope }) => scope,
  );
  const rows: Row[] = [...groups].map(([name, bins]) => ({
    name,
    page: groupPage(name, bins, exclusions.get(name) ?? [], requirementsOf),
    tally: tallyOf(bins),
    holes: [...pointsOf(bins.filter(isMissed))].map(([point, { length }]) =>
      link(covergroupAddress(name, point), `${point} (${count(length)})`),
    ),
  }));
  const properties = items.filter(isProperty);
  if (properties.length > 0) {
    rows.push({
      name: 'Cover properties in the RTL',
      page: propertyPage(properties, requirementsOf),
      tally: tallyOf(properties),
      holes: properties
        .filter(isMissed)
        .map((item) => link(propertyAddress(propertyPath(item)), item.name)),
    });
  }
  rows.sort((a, b) => missedIn(b.tally) - missedIn(a.tally));
  const columns: Column<Row>[] = [
    { title: 'Covergroup', kind: 'text', cell: ({ name, page }) => link(page.path, name) },
    { title: '', cell: ({ tally }) => bar(tally) },
    { title: 'Covered', kind: 'number', cell: ({ tally }) => percentWithWaivers(tally) },
    { title: 'Bins', kind: 'number', cell: ({ tally }) => tallyText(tally) },
    { title: 'Where bins are empty', cell: holesCell },
  ];
  return {
    id: 'functional',
    title: 'Functional coverage',
    gate: coverageGate(all, ['functional'], plan),
    body: rows.length > 0 ? table(rows, columns) : undefined,
    pages: rows.map(({ page }) => page),
  };
}
