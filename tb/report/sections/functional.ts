import type { Exclusion } from '../../coverage/covergroup/types.js';
import { groupBy } from '../../coverage/group-by.js';
import { type MergedItem, tallyOf } from '../../coverage/index.js';
import { count, folded, link, linkList, narrow, table } from '../elements.js';
import { markup, type Part } from '../markup.js';
import { type Page, pagePath, slug } from '../page.js';
import type { Section } from '../section.js';
import { coverageGate } from './coverage.js';
import { type Axis, heatMap } from './heat-map.js';
import {
  bar,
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
  const parts = [...points].map(([point, bins]) => {
    const picture = bins[0].cross
      ? heatMap(bins, axesOf(bins, points), address)
      : markup`<div class="chips">${bins.map((bin) => link(address(bin), itemChip(bin)))}</div>`;
    const list = table(
      bins,
      [
        { title: 'Bin', cell: (bin) => bin.name },
        { title: 'Hits', kind: 'number', cell: ({ hits }) => count(hits) },
        { title: 'A run that hit it', cell: evidenceFor },
      ],
      (bin) => anchors.get(bin) ?? '',
    );
    return markup`<h3 id="${slug(point)}">${point} <small>${tallyText(tallyOf(bins))}</small></h3>
${picture}${exclusionList(excluded.filter((exclusion) => exclusion.point === point))}
${folded(markup`<small>Each bin, with a run that hit it</small>`, narrow(list))}`;
  });
  const body = markup`<h1>Covergroup ${name}</h1>
<p class="soft">${tallyText(tallyOf(items))} bins hit. Click a bin for a run that hit it, and repeat that with
<code>npx canbench verify --test NAME --seed N --param NAME=VALUE</code>.</p>${LEGEND}${parts}`;
  return { path, title: `Covergroup ${name}`, body };
}

function holeLinks(group: string, items: readonly MergedItem[]): Part {
  return linkList(
    [...pointsOf(items.filter(isMissed))].map(([point, holes]) =>
      link(covergroupAddress(group, point), `${point} (${count(holes.length)})`),
    ),
  );
}

export function functionalSection(
  all: readonly MergedItem[],
  exclusions: ReadonlyMap<string, readonly Exclusion[]>,
): Section {
  const items = all.filter(({ kind }) => kind === 'functional');
  const heading = { id: 'functional', title: 'Functional coverage' };
  const gate = coverageGate(items, ['functional']);
  if (items.length === 0) return { ...heading, gate };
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
