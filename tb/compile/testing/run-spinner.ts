// A program of its own: `noise WAVES` writes large waves, `spin [WAVES]` never ends, `build` only builds.
import { join } from 'node:path';
import { Clock, ns, simulate } from '../../sim/index.js';
import { Cache } from '../cache/cache.js';
import { compile } from '../index.js';

const [action, waves] = process.argv.slice(2);
try {
  const sources = [join(import.meta.dirname, 'spinner.sv')];
  const Spinner = await compile({ sources, top: 'spinner', waves: true });
  // As a build does that is not in the cache.
  await new Cache().withLock(`spinner-${process.pid}`, async () => {});
  await simulate(Spinner, { waves }, async ({ dut, sim }) => {
    const clock = Clock.start(dut.clk, ns(10));
    dut.spin.value = action === 'spin' ? 1 : 0;
    for (let cycle = 0; cycle < 20_000; cycle++) {
      dut.noise.value = [0, 64, 128].reduce(
        (all, at) => all | (BigInt(sim.random.uint32()) << BigInt(at)),
        0n,
      );
      await clock.cycles(1);
    }
  });
  console.log('passed');
} catch (error) {
  console.log(`${error}`);
}
