import type { Simulation } from '../../sim/index.js';

/** Goes through a source that may do real I/O. Simulated time stands still while it is read. */
export async function* readPaused<T>(
  sim: Simulation,
  source: Iterable<T> | AsyncIterable<T>,
): AsyncGenerator<T> {
  if (!(Symbol.asyncIterator in source)) return yield* source;
  const items = source[Symbol.asyncIterator]();
  try {
    for (;;) {
      const next = await sim.pause(items.next());
      if (next.done) return;
      yield next.value;
    }
  } finally {
    void items.return?.().catch(() => {});
  }
}
