import { type Markup, markup } from '../../tb/base/markup.js';
import { figureText, ratiosOf, type WordedRatio } from './figures.js';
import type { EntryResult, Report, WorkloadResult } from './report.js';
import type { Spread } from './statistics.js';

const MARGIN = 20;
const WIDTH = 880;
const AXIS_LEFT = 330;
const AXIS_WIDTH = 490;
const HEAD_HEIGHT = 58;
const ROW_HEIGHT = 17;
const BAR_HEIGHT = 11;
const GAP = 9;
const TITLE = "canbench's speed as a multiple of hand-written C++ and of cocotb";
const FOOTNOTE =
  'Medians on a logarithmic scale, with a line from the least to the most. A diamond marks a target.';

// It paints its own background, so that it is readable where the page's theme is not the system's.
const STYLE = markup`<style>
  text { font: 12px system-ui, sans-serif; fill: #1f2328 }
  .page { fill: #ffffff } .title { font-weight: 600 } .note { fill: #59636e }
  .grid { stroke: #e1e5ea } .line { stroke: #1f2328 } .target { fill: #ffffff; stroke: #1f2328 }
  .tuned { fill: #0969da } .cpp { fill: #8c959f } .cocotb { fill: #d4760a }
  @media (prefers-color-scheme: dark) {
    text { fill: #e6edf3 } .page { fill: #0d1117 } .note { fill: #9198a1 }
    .grid { stroke: #2a313c } .line { stroke: #e6edf3 } .target { fill: #0d1117; stroke: #e6edf3 }
    .tuned { fill: #388bfd } .cpp { fill: #6e7681 } .cocotb { fill: #db8b2a }
  }
</style>`;

interface Bar extends WordedRatio {
  readonly ratio: Spread;
  readonly baseline: EntryResult;
  readonly caption: string;
}

/** Where a ratio lies on the axis. */
type Scale = (ratio: number) => number;

/** The ratios of canbench to a peer. */
function barsOf(workload: WorkloadResult): Bar[] {
  const named = (name: string) => workload.entries.find((entry) => entry.name === name);
  return ratiosOf(workload).flatMap(({ ratio, ...each }) => {
    const [own, baseline] = [named(each.of), named(each.to)];
    if (!ratio || own?.side !== 'native' || !baseline || baseline.side === 'native') return [];
    const names = own.name === 'native' ? baseline.label : each.label;
    return { ...each, ratio, baseline, caption: `${names}, ${figureText(workload, baseline)}` };
  });
}

function row({ ratio, target, median, baseline, caption }: Bar, x: Scale, y: number): Markup {
  const [from, to] = [x(1), x(ratio.median)].sort((a, b) => a - b);
  const diamond = target && markup`<path class="target" d="M${x(target)} -5l4 5l-4 5l-4 -5z"/>`;
  return markup`<g transform="translate(0 ${y})">
  <text x="${AXIS_LEFT - 10}" y="4" text-anchor="end">${caption}</text>
  <rect class="${baseline.side}" x="${from}" y="${-BAR_HEIGHT / 2}" width="${Math.max(1, to - from)}" height="${BAR_HEIGHT}"/>
  <path class="line" d="M${x(ratio.min)} 0H${x(ratio.max)}"/>${diamond || ''}
  <text x="${x(Math.max(1, ratio.max, target ?? 1)) + 9}" y="4">${median}</text>
</g>\n`;
}

/** An SVG with a bar for each ratio of canbench to a peer. */
export function reportChart(report: Report): string {
  const groups = report.workloads
    .map((workload) => ({ workload, bars: barsOf(workload) }))
    .filter(({ bars }) => bars.length > 0);
  const powers = groups
    .flatMap(({ bars }) => bars.flatMap(({ ratio, target = 1 }) => [ratio.min, ratio.max, target]))
    .map(Math.log10);
  const [lowest, highest] = [
    Math.floor(Math.min(-1, ...powers)),
    Math.ceil(Math.max(1, ...powers)),
  ];
  const x: Scale = (ratio) =>
    Math.round(AXIS_LEFT + ((Math.log10(ratio) - lowest) / (highest - lowest)) * AXIS_WIDTH);

  const parts: Markup[] = [];
  let y = HEAD_HEIGHT;
  for (const { workload, bars } of groups) {
    parts.push(markup`<text class="title" x="${MARGIN}" y="${y + 4}">${workload.name}</text>\n`);
    parts.push(...bars.map((bar, index) => row(bar, x, y + (index + 1) * ROW_HEIGHT)));
    y += (bars.length + 1) * ROW_HEIGHT + GAP;
  }
  const grid = Array.from({ length: highest - lowest + 1 }, (_, index) => {
    const ratio = Number(`1e${lowest + index}`);
    return markup`<path class="${ratio === 1 ? 'line' : 'grid'}" d="M${x(ratio)} ${HEAD_HEIGHT - 6}V${y - GAP}"/>
<text class="note" x="${x(ratio)}" y="${HEAD_HEIGHT - 12}" text-anchor="middle">${ratio}</text>\n`;
  });
  const height = y + GAP + MARGIN;
  return markup`<!-- Generated from build/bench.json by bench/publish.ts. Do not edit. -->
<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img">
<title>${TITLE}</title>
${STYLE}
<rect class="page" width="${WIDTH}" height="${height}" rx="6"/>
<text class="note" x="${x(1) - 8}" y="26" text-anchor="end">← canbench is slower</text>
<text class="note" x="${x(1) + 8}" y="26">canbench is faster →</text>
${grid}${parts}<text class="note" x="${MARGIN}" y="${y + GAP}">${FOOTNOTE}</text>
</svg>\n`.source;
}
