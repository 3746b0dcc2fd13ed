import type { Designs } from './designs.js';
import type { Peers } from './peers.js';
import type { Pass } from './turns.js';

export const SIDES = ['native', 'wasm', 'tuned', 'cpp', 'cocotb'] as const;
export type Side = (typeof SIDES)[number];
/** The hand-written harness: at an expert's best, and as a plain loop. */
export type CppSide = 'tuned' | 'cpp';

export const SIDE_LABELS: Record<Side, string> = {
  native: 'canbench',
  wasm: 'canbench wasm',
  tuned: 'tuned C++',
  cpp: 'plain C++',
  cocotb: 'cocotb',
};

export interface Timing {
  readonly seconds: number;
  /** Absent where only the time that passes has a meaning. */
  readonly cpuSeconds?: number;
  /** Picoseconds. */
  readonly simulatedTime?: number;
  /** The peak of resident memory, for a workload that compares those. */
  readonly peakBytes?: number;
}

/** What a side's program prints, as one line of JSON. */
export interface Measurement extends Timing {
  readonly checksum: number;
}

export interface Runner {
  /** The units of work in a run. */
  readonly count: number;
  /** Runs once, and rejects with a `WrongResult` if its check fails. */
  run(pass: Pass): Promise<Timing>;
}

/** One way to run a workload. Most workloads have one for each side. */
export interface Entry {
  readonly name: string;
  readonly label: string;
  readonly side: Side;
  /** Does all that is not timed. If it rejects, the entry is reported as not set up. */
  prepare(): Promise<Runner>;
}

/** The speed of one entry over that of another, by their names; or its peak of memory. */
export interface Comparison {
  readonly of: string;
  readonly to: string;
  /** The least for speed, and the most for memory. */
  readonly target?: number;
}

export interface Context {
  /** Multiplies the work of each run. */
  readonly scale: number;
  readonly designs: Designs;
  readonly peers: Peers;
  /** For builds and scratch files. */
  readonly folder: string;
  readonly onProgress: (message: string) => void;
}

export interface Workload {
  readonly id: string;
  readonly title: string;
  /** What it counts. Without a unit, its figures are shown as times. */
  readonly unit?: string;
  /** Its figures are the runs' `peakBytes`, and not their speed. */
  readonly comparesMemory?: boolean;
  /** For a workload that takes long. `--rounds` overrides it. */
  readonly mostRounds?: number;
  readonly comparisons: readonly Comparison[];
  /** Why a side has no entry. */
  readonly leftOut?: Partial<Record<Side, string>>;
  entries(context: Context): Entry[];
}

export class WrongResult extends Error {}

export const WASM_AGAINST_NATIVE: Comparison = { of: 'wasm', to: 'native', target: 0.6 };

/** For `leftOut`. */
export function withoutCpp(reason: string): Record<CppSide, string> {
  return { tuned: reason, cpp: reason };
}

export function entryOf(side: Side, prepare: () => Promise<Runner>): Entry {
  return { name: side, label: SIDE_LABELS[side], side, prepare };
}

export function scaled(count: number, scale: number): number {
  return Math.max(1, Math.round(count * scale));
}
