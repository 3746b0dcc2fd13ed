// Runs many short simulations on the back end that its argument names, and prints what the process
// retains after a warm-up and at the end. It needs --expose-gc.
import { setImmediate } from 'node:timers/promises';
import { combine, Event, first, Lock, ns, Queue } from '../index.js';
import { probeOn } from './probe.js';

export interface Retained {
  readonly heapUsed: number;
  /** Buffers, and the memory of wasm. */
  readonly external: number;
  readonly rss: number;
  /** Simulations of which an object can still be reached. */
  readonly simulations: number;
  readonly listeners: number;
}

const [backend, warmUp, count] = process.argv.slice(2);
const { withProbe } = await probeOn(backend as 'native' | 'wasm');
let simulations = 0;
const registry = new FinalizationRegistry(() => simulations--);
const { signal } = new AbortController();

/** Ends with tasks of every kind still waiting. One in ten fails, in the RTL or in a task. */
function runOnce(seed: number): Promise<unknown> {
  const run = withProbe(
    async ({ dut, sim, clock }) => {
      simulations++;
      registry.register(sim, undefined);
      const [queue, lock] = [new Queue(), new Lock()];
      sim.spawn('waiter', () => lock.hold(() => combine(queue.get(), new Event().wait())));
      dut.count.onChange((value) => queue.tryPut(value));
      dut.trouble.value = seed % 20 === 0 ? 1 : 0;
      await first(dut.clk2.risingEdge(), sim.withTimeout(clock.cycles(2), ns(50)));
      if (seed % 20 === 10) throw new Error('planted');
    },
    { seed, signal },
  );
  return run.catch((error) => seed % 10 === 0 || Promise.reject(error));
}

async function retainedAfter(runs: number): Promise<Retained> {
  for (let seed = 0; seed < runs; seed++) await runOnce(seed);
  for (let round = 0; round < 3; round++) {
    globalThis.gc?.();
    await setImmediate();
  }
  const { heapUsed, external, rss } = process.memoryUsage();
  const listeners = process
    .eventNames()
    .reduce((sum, name) => sum + process.listenerCount(name), 0);
  return { heapUsed, external, rss, simulations, listeners };
}

console.log(
  JSON.stringify([await retainedAfter(Number(warmUp)), await retainedAfter(Number(count))]),
);
