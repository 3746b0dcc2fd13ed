// What this machine's second core is worth to a program with no overhead: the plain C++ harness, once
// and twice at a time. Virtual cores may be two threads of one, and then nothing gains a factor of 2.
import type { Pass } from '../turns.js';
import { type Comparison, type Context, type Entry, scaled } from '../workload.js';
import { CLOCKS, prepareDirected } from './directed.js';

/** About as many as the long regression has, so that both meet the same drift. */
const TURNS = 7;

export const SECOND_CORE: Comparison = { of: 'two-harnesses', to: 'one-harness' };

export function secondCoreEntries(context: Context): Entry[] {
  const entry = (name: string, label: string, copies: number): Entry => ({
    name,
    label,
    side: 'cpp',
    async prepare() {
      const harness = await prepareDirected(CLOCKS, 'cpp', { ...context, scale: 1 });
      const run = async (pass: Pass) => {
        let seconds = 0;
        for (let turn = 0; turn < scaled(TURNS, context.scale); turn++) {
          const timings = await Promise.all(Array.from({ length: copies }, () => harness.run()));
          // As if they shared one turn's cycles, like workers that draw from one queue.
          seconds += 1 / timings.reduce((rate, timing) => rate + 1 / timing.seconds, 0);
          await pass();
        }
        return { seconds };
      };
      return { count: 1, run };
    },
  });
  return [entry(SECOND_CORE.of, 'two plain C++', 2), entry(SECOND_CORE.to, 'one plain C++', 1)];
}
