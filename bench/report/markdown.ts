import { table } from '../../model/canfd/generate/manual.js';
import { UsageError } from '../../tb/base/usage-error.js';
import type { Comparison } from '../workload.js';
import {
  conditionsText,
  figureText,
  ratiosOf,
  unfinishedText,
  type WordedRatio,
} from './figures.js';
import type { Report, WorkloadResult } from './report.js';

const START = '<!-- The table comes from bench/publish.ts. -->';
const END = '<!-- End of the table. -->';
const LEGEND = 'Each ratio is of speeds or, in MB, of memory. Its least and its most are below it.';

/** The ratios that most workloads have, by the names of their entries. */
const COLUMNS = [
  { head: 'Over tuned C++', of: 'native', to: 'tuned' },
  { head: 'Over plain C++', of: 'native', to: 'cpp' },
  { head: 'Over cocotb', of: 'native', to: 'cocotb' },
  { head: 'wasm over native', of: 'wasm', to: 'native' },
];

const isSame = (one: Comparison) => (other: Comparison) =>
  one.of === other.of && one.to === other.to;

function fitsColumns({ ratios }: WorkloadResult): boolean {
  return ratios.every((ratio) => COLUMNS.some(isSame(ratio)));
}

function nameCell({ id, name }: WorkloadResult): string {
  return `\`${id}\`<br>${name}`;
}

function figureCell(workload: WorkloadResult, name: string): string {
  const entry = workload.entries.find((each) => each.name === name);
  if (entry) return figureText(workload, entry);
  return workload.notSetUp.some((each) => each.name === name) ? 'not set up' : '';
}

function ratioCell({ median, range, verdict }: WordedRatio): string {
  const figure = median ? `${verdict ? `**${median}**` : median}<br>${range}` : 'not set up';
  return verdict ? `${figure}<br>Target ${verdict}` : figure;
}

function wideRow(workload: WorkloadResult): string[][] {
  const ratios = COLUMNS.map((column) => ratiosOf(workload).find(isSame(column)));
  const cells = ratios.map((ratio) => (ratio ? ratioCell(ratio) : ''));
  return [[nameCell(workload), figureCell(workload, 'native'), ...cells]];
}

function longRows(workload: WorkloadResult): string[][] {
  return ratiosOf(workload).map((each, index) => [
    index === 0 ? nameCell(workload) : '',
    each.label,
    `${figureCell(workload, each.of)} / ${figureCell(workload, each.to)}`,
    ratioCell(each),
  ]);
}

function tables({ workloads }: Report): string[] {
  const finished = workloads.filter(({ unfinished }) => !unfinished);
  const wide = finished.filter(fitsColumns).flatMap(wideRow);
  const long = finished.filter((each) => !fitsColumns(each)).flatMap(longRows);
  const wideHead = ['Workload', 'canbench', ...COLUMNS.map(({ head }) => head)];
  return [
    ...(wide.length > 0 ? [table(wideHead, wide)] : []),
    ...(long.length > 0 ? [table(['Workload', 'Compares', 'Medians', 'Ratio'], long)] : []),
    ...workloads.flatMap((each) =>
      each.unfinished ? `\`${each.id}\` is ${unfinishedText(each)}` : [],
    ),
  ];
}

/** The page, with the report's tables and conditions between its two marks. */
export function withTable(page: string, report: Report): string {
  const [start, end] = [page.indexOf(START), page.indexOf(END)];
  if (start < 0 || end < start) throw new UsageError(`The page needs ${START} and then ${END}`);
  const parts = [START, ...tables(report), `${LEGEND}\n${conditionsText(report)}`];
  return `${page.slice(0, start)}${parts.join('\n\n')}\n\n${page.slice(end)}`;
}
