import { join } from 'node:path';
import { ns } from '../../index.js';
import { probeOn } from '../../sim/testing/probe.js';
import { onEachBackend } from '../backends.js';

/** Stays inside the kernel on each back end, with waves in the folder that ENDLESS names. */
export async function runForEver(): Promise<void> {
  await onEachBackend(async (backend) => {
    const { withProbe } = await probeOn(backend);
    await withProbe(
      async ({ dut, sim }) => {
        await sim.timer(ns(1000));
        console.log(`${backend} is running`);
        await dut.q.until(1);
      },
      { timeout: Infinity, waves: join(process.env.ENDLESS ?? '', `${backend}.fst`) },
    );
  });
}

if (process.argv[1] === import.meta.filename) await runForEver();
