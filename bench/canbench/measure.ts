import type { Measurement } from '../workload.js';
import { Stopwatch } from './stopwatch.js';

const SLICES = 20;

/** Does the units from `first` to before `end`, and returns the checksum after them. */
export type Work = (first: number, end: number, checksum: number) => Promise<number>;

/** Warms up, and then times `count` units in slices. */
export async function measure(
  sim: { readonly now: number },
  { warmUp, count }: { readonly warmUp: number; readonly count: number },
  work: Work,
): Promise<Measurement> {
  let checksum = await work(0, warmUp, 0);
  const start = sim.now;
  const stopwatch = new Stopwatch();
  const startOf = (slice: number) => warmUp + Math.floor((count * slice) / SLICES);
  for (let slice = 0; slice < SLICES; slice++) {
    await stopwatch.time(async () => {
      checksum = await work(startOf(slice), startOf(slice + 1), checksum);
    });
  }
  return { ...stopwatch, simulatedTime: sim.now - start, checksum: checksum >>> 0 };
}
