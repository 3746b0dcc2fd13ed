import type { Timing } from '../workload.js';

/** The CPU time is that of the whole process, with the threads that compile and collect garbage. */
export async function timed(work: () => Promise<void>): Promise<Timing> {
  const cpuStart = process.cpuUsage();
  const start = performance.now();
  await work();
  const seconds = (performance.now() - start) / 1000;
  const { user, system } = process.cpuUsage(cpuStart);
  return { seconds, cpuSeconds: (user + system) / 1e6 };
}
