import { SIDE_LABELS, type Side } from '../workload.js';
import {
  conditionsText,
  figureOf,
  figureText,
  quantity,
  rangeText,
  ratiosOf,
  ratioText,
  verdictText,
} from './figures.js';
import type { Report, WorkloadResult } from './report.js';

export function columns(label: string, figure: string, range = '', remark = ''): string {
  return `  ${label.padEnd(28)}${figure.padEnd(18)}${range.padEnd(20)}${remark}`.trimEnd();
}

function workloadLines(workload: WorkloadResult): string[] {
  const { id, name, unit, entries, notSetUp, leftOut } = workload;
  return [
    `${id}: ${name}`,
    ...entries.map((entry) => {
      const range = rangeText(figureOf(workload, entry), quantity);
      const work = `${entry.runs.length} × ${entry.count} ${unit}`;
      return columns(entry.label, figureText(workload, entry), range, unit && work);
    }),
    ...notSetUp.map(({ label, reason }) => columns(label, `NOT SET UP: ${reason.split('\n')[0]}`)),
    ...Object.entries(leftOut).map(([side, why]) =>
      columns(SIDE_LABELS[side as Side], `left out: ${why}`),
    ),
    ...ratiosOf(workload).map((each) => {
      const { label, ratio, target } = each;
      const verdict = target === undefined ? '' : `target ${verdictText(each)}`;
      if (!ratio) return columns(label, '-', '', verdict);
      return columns(label, ratioText(ratio.median), rangeText(ratio, ratioText), verdict);
    }),
    '',
  ];
}

/** The report for a terminal. */
export function reportText(report: Report): string {
  const targets = report.workloads.flatMap(ratiosOf).filter(({ target }) => target !== undefined);
  const count = (met?: boolean) => targets.filter((target) => target.met === met).length;
  return [
    conditionsText(report),
    'Each median is followed by the least and the most. A ratio is of speeds.',
    '',
    ...report.workloads.flatMap(workloadLines),
    `Targets: ${count(true)} met, ${count(false)} missed, ${count(undefined)} not measured`,
  ].join('\n');
}
