import { table } from '../../model/canfd/generate/manual.js';
import { UsageError } from '../../tb/base/usage-error.js';
import {
  conditionsText,
  figureText,
  rangeText,
  ratiosOf,
  ratioText,
  verdictText,
} from './figures.js';
import type { Report, WorkloadResult } from './report.js';

const START = '<!-- The table comes from bench/publish.ts. -->';
const END = '<!-- End of the table. -->';

function ratioRows(workload: WorkloadResult): string[][] {
  const figure = (name: string) => {
    const entry = workload.entries.find((each) => each.name === name);
    return entry ? figureText(workload, entry) : 'not set up';
  };
  return ratiosOf(workload).map((each, index) => {
    const { label, of, to, ratio, target } = each;
    const median = ratio ? ratioText(ratio.median) : '';
    return [
      index === 0 ? `\`${workload.id}\`: ${workload.name}` : '',
      label,
      `${figure(of)} / ${figure(to)}`,
      ratio && target ? `**${median}**` : median,
      ratio ? rangeText(ratio, ratioText) : '',
      verdictText(each),
    ];
  });
}

/** The page, with the report's table and conditions between its two marks. */
export function withTable(page: string, report: Report): string {
  const [start, end] = [page.indexOf(START), page.indexOf(END)];
  if (start < 0 || end < start) throw new UsageError(`The page needs ${START} and then ${END}`);
  const head = ['Workload', 'Sides', 'Medians', 'Speed ratio', 'Least to most', 'Target'];
  const parts = [START, table(head, report.workloads.flatMap(ratioRows)), conditionsText(report)];
  return `${page.slice(0, start)}${parts.join('\n\n')}\n\n${page.slice(end)}`;
}
