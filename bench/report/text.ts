import { SIDE_LABELS, type Side } from '../workload.js';
import {
  conditionsText,
  figureOf,
  figureText,
  quantity,
  rangeText,
  ratiosOf,
  unfinishedText,
} from './figures.js';
import type { Report, WorkloadResult } from './report.js';

export function columns(label: string, figure: string, range = '', remark = ''): string {
  return `  ${label.padEnd(27)} ${figure.padEnd(18)}${range.padEnd(20)}${remark}`.trimEnd();
}

function workloadLines(workload: WorkloadResult): string[] {
  const { id, name, unit, entries, notSetUp, leftOut } = workload;
  return [
    `${id}: ${name}`,
    ...(workload.unfinished ? [`  ${unfinishedText(workload)}`] : []),
    ...entries.map((entry) => {
      const range = rangeText(figureOf(workload, entry), quantity);
      const work = `${entry.runs.length} × ${entry.count} ${unit}`;
      return columns(entry.label, figureText(workload, entry), range, unit && work);
    }),
    ...notSetUp.map(({ label, reason }) => columns(label, `NOT SET UP: ${reason.split('\n')[0]}`)),
    ...Object.entries(leftOut).map(([side, why]) =>
      columns(SIDE_LABELS[side as Side], `left out: ${why}`),
    ),
    ...ratiosOf(workload).map(({ label, median, range, verdict }) =>
      columns(label, median || '-', range, verdict && `target ${verdict}`),
    ),
    '',
  ];
}

/** The report for a terminal. */
export function reportText(report: Report): string {
  const targets = report.workloads.flatMap(ratiosOf).filter(({ target }) => target !== undefined);
  const count = (met?: boolean) => targets.filter((target) => target.met === met).length;
  const unfinished = report.workloads.filter((each) => each.unfinished).map(({ id }) => id);
  return [
    conditionsText(report),
    'Each median is followed by the least and the most. A ratio is of speeds, or of memory.',
    '',
    ...report.workloads.flatMap(workloadLines),
    `Targets: ${count(true)} met, ${count(false)} missed, ${count(undefined)} not measured`,
    ...(unfinished.length > 0 ? [`Not finished, nor counted: ${unfinished.join(', ')}`] : []),
  ].join('\n');
}
