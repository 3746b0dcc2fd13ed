import { withProbe } from './probe.js';

/** What a seed leads to: unreset RAM, the RTL's `$urandom` and the bench's own numbers. */
export function draws(seed: number, waves?: string): Promise<number[]> {
  return withProbe(
    async ({ dut, sim, clock }) => {
      const values = [dut.unreset.value, sim.random.uint32()];
      dut.trouble.value = 7;
      for (const address of [1, 2, 3]) {
        dut.d.value = address;
        await clock.cycles(2);
        values.push(dut.unreset.value, dut.drawn.value);
      }
      return values;
    },
    { seed, waves },
  );
}
