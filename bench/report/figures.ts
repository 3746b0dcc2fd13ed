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

/** Rounded down, so that a ratio that misses its target never reads as the target. */
export function ratioText(ratio: number): string {
  const digits = ratio >= 100 ? 0 : ratio >= 10 ? 1 : ratio >= 0.1 ? 2 : 3;
  return (Math.floor(ratio * 10 ** digits + 1e-9) / 10 ** digits).toFixed(digits);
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

/** The ratios of which both sides were asked for. */
export function ratiosOf(workload: WorkloadResult): (Ratio & { label: string })[] {
  const labels = new Map([...workload.entries, ...workload.notSetUp].map((e) => [e.name, e.label]));
  return workload.ratios
    .filter(({ of, to }) => labels.has(of) && labels.has(to))
    .map((ratio) => ({ ...ratio, label: `${labels.get(ratio.of)} / ${labels.get(ratio.to)}` }));
}

export function verdictText({ target, met }: Ratio): string {
  if (target === undefined) return '';
  return `${target}: ${met === undefined ? 'not measured' : met ? 'met' : 'MISSED'}`;
}

export function conditionsText({ rounds, scale, clock, machine }: Report): string {
  const parts = [
    `Medians of ${rounds} ${rounds === 1 ? 'round' : 'rounds'}`,
    ...(scale === 1 ? [] : [`at scale ${scale}`]),
    ...(clock === 'cpu' ? ['in CPU time'] : []),
  ];
  return `${parts.join(', ')}. ${machine.join('; ')}.`;
}
