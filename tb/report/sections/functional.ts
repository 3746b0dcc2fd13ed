import { groupBy } from '../../base/group-by.js';
import { markup, type Part } from '../../base/markup.js';
import type { Exclusion } from '../../coverage/covergroup/types.js';
import { type MergedItem, tallyOf } from '../../coverage/index.js';
import type { Plan } from '../../project/plan.js';
import type { Page, Section } from '../../project/report-section.js';
import { count, link, linkList, table } from '../elements.js';
import { pagePath, slug } from '../page.js';
import { coverageGate } from './coverage.js';
import { type Axis, heatMap } from './heat-map.js';
import {
  bar,
  chips,
  evidenceFor,
  isMissed,
  itemChip,
  LEGEND,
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
): Page {
  const path = covergroupAddress(name);
  const points = pointsOf(items);
  const anchors = new Map(items.map((item, index) => [item, `b${index}`]));
  const address = (item: MergedItem) => `${path}#${anchors.get(item)}`;
  const reasons = (point: string) => exclusionList(excluded.filter((one) => one.point === point));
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
  const crosses = [...points]
    .filter(([, [bin]]) => bin.cross)
    .map(
      ([
        point,
        bins,
      ]) => markup`<h3 id="${slug(point)}">${point} <small>${tallyText(tallyOf(bins))}</small></h3>
${heatMap(bins, axesOf(bins, points), address)}${reasons(point)}`,
    );
  const binTable = table(
    items,
    [
      { title: 'Point or cross', cell: ({ point }) => point },
      { title: 'Bin', cell: (bin) => bin.name },
      { title: 'Hits', kind: 'number', cell: ({ hits }) => count(hits) },
      { title: 'A run that hit it', cell: evidenceFor },
    ],
    (bin) => anchors.get(bin) ?? '',
  );
  const body = markup`<h1>Covergroup ${name}</h1>
<p class="soft">${tallyText(tallyOf(items))} bins hit. Click a bin for a run that hit it.</p>
${LEGEND}${pointTable}${crosses}
<h2>Each bin</h2>
<p class="soft">Repeat a run with <code>npx canbench verify --test NAME --seed N --param NAME=VALUE</code>,
and the <code>--frames</code> that it had.</p>${binTable}`;
  return { path, title: `Covergroup ${name}`, body };
}

function holeLinks(group: string, items: readonly MergedItem[]): Part {
  return linkList(
    [...pointsOf(items.filter(isMissed))].map(([point, holes]) =>
      link(covergroupAddress(group, point), `${point} (${count(holes.length)})`),
    ),
  );
}

export function functionalSection(all: readonly MergedItem[], plan: Plan): Section {
  const items = all.filter(({ kind }) => kind === 'functional');
  const heading = { id: 'functional', title: 'Functional coverage' };
  const gate = coverageGate(items, ['functional'], plan);
  if (items.length === 0) return { ...heading, gate };
  const exclusions = new Map(Object.entries(plan.exclusions ?? {}));
  const groups = [...groupBy(items, ({ scope }) => scope)].map(([name, bins]) => {
    return { name, bins, tally: tallyOf(bins) };
  });
  return {
    ...heading,
    gate,
    body: table(groups, [
      {
        title: 'Covergroup',
        kind: 'name',
        cell: ({ name }) => link(covergroupAddress(name), name),
      },
      { title: '', cell: ({ tally }) => bar(tally) },
      { title: 'Covered', kind: 'number', cell: ({ tally }) => percentWithWaivers(tally) },
      { title: 'Bins', kind: 'number', cell: ({ tally }) => tallyText(tally) },
      {
        title: 'Points and crosses with empty bins',
        cell: ({ name, bins }) => holeLinks(name, bins),
      },
    ]),
    pages: groups.map(({ name, bins }) => groupPage(name, bins, exclusions.get(name) ?? [])),
  };
}
