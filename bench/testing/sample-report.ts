import { FORMAT_VERSION, type Report, summarise, type Timed } from '../report/report.js';
import { SIDE_LABELS, type Side } from '../workload.js';

/** Each run's CPU time is half of its wall time. */
export function timed(side: Side, count: number, seconds: number[]): Timed {
  const runs = seconds.map((each) => ({ seconds: each, cpuSeconds: each / 2 }));
  return { name: side, label: SIDE_LABELS[side], side, count, runs };
}

export const SAMPLE_WORKLOAD = {
  id: 'edges',
  title: 'Edges <&> more',
  unit: 'edges',
  comparisons: [
    { of: 'native', to: 'cpp', target: 0.95 },
    { of: 'native', to: 'cocotb', target: 20 },
    { of: 'wasm', to: 'native', target: 0.6 },
  ],
};

/** One target is missed, one is met, and one has a side that is not set up. */
export const SAMPLE_REPORT: Report = {
  formatVersion: FORMAT_VERSION,
  machine: ['A processor', 'Node 20'],
  rounds: 3,
  scale: 1,
  clock: 'wall',
  workloads: [
    summarise(
      SAMPLE_WORKLOAD,
      [
        timed('native', 2_000_000, [1, 2, 4]),
        timed('cpp', 2_000_000, [0.5, 1, 1]),
        timed('cocotb', 10_000, [1, 1, 1]),
      ],
      [{ name: 'wasm', label: SIDE_LABELS.wasm, side: 'wasm', reason: 'no emcc\nat all' }],
      'wall',
    ),
  ],
};
