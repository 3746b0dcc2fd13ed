// What it costs to drive the core from C: the loopback workload, as firmware and in TypeScript.
import { type Entry, type Workload, withoutCpp } from '../workload.js';
import { LOOPBACK, prepareDirected } from './directed.js';

const ONLY_NATIVE = 'it compares two ways to drive canbench';
/** Its warm-up must be long enough for V8 to optimise the code that serves the firmware. */
const FRAMES = 750;

export const FIRMWARE: Workload = {
  id: 'firmware',
  title: 'The loopback frames, driven from C',
  unit: LOOPBACK.unit,
  mostRounds: 3,
  // At most 1.2 times the cost
  comparisons: [{ of: 'c', to: 'typescript', target: 0.834 }],
  leftOut: { wasm: ONLY_NATIVE, ...withoutCpp(ONLY_NATIVE), cocotb: ONLY_NATIVE },
  entries(context) {
    const entry = (name: string, label: string, id: string): Entry => ({
      name,
      label,
      side: 'native',
      prepare: () => prepareDirected({ ...LOOPBACK, id, count: FRAMES }, 'native', context),
    });
    return [entry('c', 'C firmware', 'firmware'), entry('typescript', 'TypeScript', LOOPBACK.id)];
  },
};
