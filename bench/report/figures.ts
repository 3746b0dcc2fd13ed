// How the terminal, the table and the chart word a figure.
import type { EntryResult, Ratio, Report, WorkloadResult } from './report.js';
import type { Spread } from './statistics.js';

const PREFIXES = [
  [1e6, ' M'],
  [1e3, ' k'],
] as const;

/** Three significant digits, with k or M. */
export function quantity(value: number): string {
  const rounded = Number(value.toPrecision(3));
  const [size, prefix] = PREFIXES.find(([size]) => rounded >= size) ?? [1, ''];
  const shown = rounded / size;
  return `${shown < 1000 ? shown.toPrecision(3) : shown}${prefix}`;
}

/** Rounded to the worse, so that a ratio that misses its target never reads as the target. */
export function ratioText(ratio: number, isUpperLimit = false): string {
  const digits = ratio >= 100 ? 0 : ratio >= 10 ? 1 : ratio >= 0.1 ? 2 : 3;
  const scaled = ratio * 10 ** digits;
  const rounded = isUpperLimit ? Math.ceil(scaled - 1e-9) : Math.floor(scaled + 1e-9);
  return (rounded / 10 ** digits).toFixed(digits);
}

export function rangeText({ min, max }: Spread, text: (value: number) => string): string {
  return `${text(min)} to ${text(max)}`;
}

/** A peak of memory, a rate or, for a workload without a unit, a time. */
export function figureOf({ unit }: WorkloadResult, entry: EntryResult): Spread {
  return entry.peakBytes ?? (unit ? entry.perSecond : entry.seconds);
}

export function figureText(workload: WorkloadResult, entry: EntryResult): string {
  if (entry.peakBytes) return `${quantity(entry.peakBytes.median)}B`;
  const unit = workload.unit ? `${workload.unit}/s` : 's';
  return `${quantity(figureOf(workload, entry).median)} ${unit}`;
}

export interface WordedRatio extends Ratio {
  readonly label: string;
  /** These are empty where there is no ratio, or no target. */
  readonly median: string;
  readonly range: string;
  readonly verdict: string;
}

/** The ratios of which both sides were asked for. */
export function ratiosOf(workload: WorkloadResult): WordedRatio[] {
  const { entries, notSetUp, comparesMemory } = workload;
  const labels = new Map([...entries, ...notSetUp].map((entry) => [entry.name, entry.label]));
  const text = (value: number) => ratioText(value, comparesMemory);
  const hasOneRound = entries[0]?.runs.length === 1;
  const worded = (each: Ratio): WordedRatio => {
    const { of, to, ratio, target, met } = each;
    const outcome = met === undefined ? 'not measured' : met ? 'met' : 'MISSED';
    const limit = `${comparesMemory ? 'at most ' : ''}${target}`;
    return {
      ...each,
      label: `${labels.get(of)} / ${labels.get(to)}`,
      median: ratio ? text(ratio.median) : '',
      range: !ratio ? '' : hasOneRound ? 'one round' : rangeText(ratio, text),
      verdict: target === undefined ? '' : `${limit}: ${outcome}`,
    };
  };
  return workload.ratios.filter(({ of, to }) => labels.has(of) && labels.has(to)).map(worded);
}

export function unfinishedText({ unfinished = '' }: WorkloadResult): string {
  return `NOT FINISHED: ${unfinished.split('\n')[0]}`;
}

export function conditionsText({ rounds, scale, clock, machine, workloads }: Report): string {
  const counts = workloads.flatMap(({ entries }) => entries[0]?.runs.length || []);
  const [least, most] =
    counts.length > 0 ? [Math.min(...counts), Math.max(...counts)] : [rounds, rounds];
  const parts = [
    `Medians of ${least < most ? `${least} to ` : ''}${most} ${most === 1 ? 'round' : 'rounds'}`,
    ...(scale === 1 ? [] : [`at scale ${scale}`]),
    ...(clock === 'cpu' ? ['in CPU time'] : []),
  ];
  return `${parts.join(', ')}. ${machine.join('; ')}.`;
}
