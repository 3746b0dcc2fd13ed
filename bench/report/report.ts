// The contents of build/bench.json.
import type { Comparison, Entry, Side, Timing, Workload } from '../workload.js';
import { type Spread, spreadOf } from './statistics.js';

/** read-report.ts also opens version 1. */
export const FORMAT_VERSION = 2;

export type EntryName = Pick<Entry, 'name' | 'label' | 'side'>;

export interface Timed extends EntryName {
  readonly count: number;
  /** One for each round. */
  readonly runs: readonly Timing[];
}

export interface EntryResult extends Timed {
  readonly seconds: Spread;
  readonly perSecond: Spread;
}

export interface NotSetUp extends EntryName {
  readonly reason: string;
}

export interface Ratio extends Comparison {
  /** Taken round by round. Absent if one of the two did not run. */
  readonly ratio?: Spread;
  /** Whether the median reaches the target. */
  readonly met?: boolean;
}

export interface WorkloadResult {
  readonly id: string;
  readonly name: string;
  readonly unit?: string;
  readonly entries: readonly EntryResult[];
  readonly ratios: readonly Ratio[];
  readonly notSetUp: readonly NotSetUp[];
  readonly leftOut: Partial<Record<Side, string>>;
}

export interface Report {
  readonly formatVersion: number;
  readonly machine: readonly string[];
  readonly rounds: number;
  readonly scale: number;
  /** The clock of the figures. Whole commands are always timed by the wall clock. */
  readonly clock: 'wall' | 'cpu';
  readonly workloads: readonly WorkloadResult[];
}

export function summarise(
  { id, title, unit, comparisons, leftOut = {} }: Omit<Workload, 'entries'>,
  timed: readonly Timed[],
  notSetUp: readonly NotSetUp[],
  clock: Report['clock'],
): WorkloadResult {
  const secondsOf = (run: Timing) => (clock === 'cpu' && run.cpuSeconds) || run.seconds;
  const ratesOf = ({ count, runs }: Timed) => runs.map((run) => count / secondsOf(run));
  const entries = timed.map((entry) => ({
    ...entry,
    seconds: spreadOf(entry.runs.map(secondsOf)),
    perSecond: spreadOf(ratesOf(entry)),
  }));
  const named = (name: string) => entries.find((entry) => entry.name === name);
  const ratioOf = (of: string, to: string): Spread | undefined => {
    const [own, other] = [named(of), named(to)].map((entry) => entry && ratesOf(entry));
    return own && other && spreadOf(own.map((rate, round) => rate / other[round]));
  };
  const ratios = comparisons.map((comparison) => {
    const { of, to, target } = comparison;
    const ratio = ratioOf(of, to);
    return { ...comparison, ratio, met: ratio && target ? ratio.median >= target : undefined };
  });
  return { id, name: title, unit, entries, ratios, notSetUp, leftOut };
}
