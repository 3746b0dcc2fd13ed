import { type Markup, markup } from '../../tb/base/markup.js';
import { figureOf, figureText } from './figures.js';
import type { EntryResult, Report, WorkloadResult } from './report.js';

const MARGIN = 20;
const PANEL_WIDTH = 420;
const LABEL_WIDTH = 122;
const LONGEST_BAR = 170;
const TITLE_HEIGHT = 26;
const ROW_HEIGHT = 22;
const BAR_HEIGHT = 14;
const GAP = 18;
const FOOTNOTE =
  'Medians, with a line from the least to the most. Each panel has its own linear scale.';

// It paints its own background, so that it is readable where the page's theme is not the system's.
const STYLE = markup`<style>
  text { font: 12px system-ui, sans-serif; fill: #1f2328 }
  .page { fill: #ffffff } .title { font-weight: 600 } .note { fill: #59636e }
  .range { stroke: #1f2328 } .native { fill: #0969da } .wasm { fill: #6cb6ff }
  .tuned { fill: #57606a } .cpp { fill: #afb8c1 } .cocotb { fill: #d4760a }
  @media (prefers-color-scheme: dark) {
    text { fill: #e6edf3 } .page { fill: #0d1117 } .note { fill: #9198a1 }
    .range { stroke: #e6edf3 } .native { fill: #388bfd } .wasm { fill: #1f5aa8 }
    .tuned { fill: #9198a1 } .cpp { fill: #545d68 } .cocotb { fill: #db8b2a }
  }
</style>`;

function panel(workload: WorkloadResult, left: number, top: number): Markup {
  const largest = Math.max(...workload.entries.map((entry) => figureOf(workload, entry).max));
  const length = (value: number) => Math.max(1, Math.round((value / largest) * LONGEST_BAR));
  const row = (entry: EntryResult, index: number) => {
    const { median, min, max } = figureOf(workload, entry);
    const y = TITLE_HEIGHT + index * ROW_HEIGHT;
    return markup`  <g transform="translate(${LABEL_WIDTH} ${y})">
    <text x="-8" y="4" text-anchor="end">${entry.label}</text>
    <rect class="${entry.side}" y="${-BAR_HEIGHT / 2}" width="${length(median)}" height="${BAR_HEIGHT}"/>
    <path class="range" d="M${length(min)} 0H${length(max)}"/>
    <text x="${length(max) + 6}" y="4">${figureText(workload, entry)}</text>
  </g>\n`;
  };
  const hint = !workload.unit && markup` <tspan class="note">(shorter is better)</tspan>`;
  return markup`<g transform="translate(${left} ${top})">
  <text class="title" y="4">${workload.name}${hint}</text>
${workload.entries.map(row)}</g>\n`;
}

/** An SVG with a panel of bars for each workload, in two columns. */
export function reportChart(report: Report): string {
  const workloads = report.workloads.filter(({ entries }) => entries.length > 0);
  const panels: Markup[] = [];
  let top = MARGIN + 4;
  for (let first = 0; first < workloads.length; first += 2) {
    const pair = workloads.slice(first, first + 2);
    panels.push(...pair.map((each, column) => panel(each, MARGIN + column * PANEL_WIDTH, top)));
    top += TITLE_HEIGHT + ROW_HEIGHT * Math.max(...pair.map(({ entries }) => entries.length)) + GAP;
  }
  const [width, height] = [2 * (MARGIN + PANEL_WIDTH), top + MARGIN];
  return markup`<!-- Generated from build/bench.json by bench/publish.ts. Do not edit. -->
<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">
<title>The speed of canbench beside hand-written C++ and cocotb</title>
${STYLE}
<rect class="page" width="${width}" height="${height}" rx="6"/>
${panels}<text class="note" x="${MARGIN}" y="${top}">${FOOTNOTE}</text>
</svg>\n`.source;
}
