// The contents of build/bench.json.
import type { Comparison, Entry, Side, Timing, Workload } from '../workload.js';
import { type Spread, spreadOf } from './statistics.js';

/** read-report.ts also opens the earlier ones. Version 3 added `tuned`, memory and `unfinished`. */
export const FORMAT_VERSION = 3;

export type EntryName = Pick<Entry, 'name' | 'label' | 'side'>;

export interface Timed extends EntryName {
  readonly count: number;
  /** One for each round. */
  readonly runs: readonly Timing[];
}

export interface EntryResult extends Timed {
  readonly seconds: Spread;
  readonly perSecond: Spread;
  /** Only in a workload that compares memory, where it is the figure. */
  readonly peakBytes?: Spread;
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
  readonly comparesMemory?: boolean;
  readonly entries: readonly EntryResult[];
  readonly ratios: readonly Ratio[];
  readonly notSetUp: readonly NotSetUp[];
  readonly leftOut: Partial<Record<Side, string>>;
  /** Why it has no entries: it failed, or the benchmark ended before it. */
  readonly unfinished?: string;
}

export interface Report {
  readonly formatVersion: number;
  readonly machine: readonly string[];
  /** A long workload may have had fewer. */
  readonly rounds: number;
  readonly scale: number;
  /** The clock of the figures. Whole commands are always timed by the wall clock. */
  readonly clock: 'wall' | 'cpu';
  readonly workloads: readonly WorkloadResult[];
}

export function summarise(
  { id, title, unit, comparisons, comparesMemory, leftOut = {} }: Omit<Workload, 'entries'>,
  timed: readonly Timed[],
  notSetUp: readonly NotSetUp[],
  clock: Report['clock'],
): WorkloadResult {
  const secondsOf = (run: Timing) => (clock === 'cpu' && run.cpuSeconds) || run.seconds;
  const ratesOf = ({ count, runs }: Timed) => runs.map((run) => count / secondsOf(run));
  const peaksOf = ({ runs }: Timed) => runs.map((run) => run.peakBytes ?? Number.NaN);
  const figuresOf = comparesMemory ? peaksOf : ratesOf;
  const entries = timed.map((entry) => ({
    ...entry,
    seconds: spreadOf(entry.runs.map(secondsOf)),
    perSecond: spreadOf(ratesOf(entry)),
    ...(comparesMemory && { peakBytes: spreadOf(peaksOf(entry)) }),
  }));
  const named = (name: string) => entries.find((entry) => entry.name === name);
  const ratioOf = (of: string, to: string): Spread | undefined => {
    const [own, other] = [named(of), named(to)].map((entry) => entry && figuresOf(entry));
    return own && other && spreadOf(own.map((figure, round) => figure / other[round]));
  };
  const ratios = comparisons.map((comparison) => {
    const { of, to, target } = comparison;
    const ratio = ratioOf(of, to);
    if (!ratio || !target) return { ...comparison, ratio };
    const met = comparesMemory ? ratio.median <= target : ratio.median >= target;
    return { ...comparison, ratio, met };
  });
  return { id, name: title, unit, comparesMemory, entries, ratios, notSetUp, leftOut };
}
