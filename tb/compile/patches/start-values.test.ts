import test from 'ava';
import { Clock, ns, simulate } from '../../sim/index.js';
import { compile } from '../index.js';

const NAMES = ['chain', 'wide', 'stored', 'waited', 'beats', 'total', 'late'];

test("Verilator's own variables take no random start into the design", async (t) => {
  const design = await compile({
    baseDir: import.meta.dirname,
    sources: ['../testing/temporaries.sv'],
    top: 'temporaries',
    signals: ['beats', 'total'],
  });
  for (let seed = 1; seed <= 20; seed++) {
    await simulate(design, { seed }, async ({ dut, sim }) => {
      const clock = Clock.start(dut.clk, ns(10));
      const after = async (cycles) => {
        await clock.cycles(cycles);
        await sim.settled();
        return NAMES.map((name) => dut[name].value);
      };
      t.deepEqual(await after(2), [0, 0n, 0, 0, 0, 0n, 0], `seed ${seed}`);
      dut.go.value = 1;
      t.deepEqual(await after(2), [7, 0x10004001n, 10, 9, 2, 6n, 15], `seed ${seed}`);
    });
  }
});
