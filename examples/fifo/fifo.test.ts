import test from 'ava';
import { Clock, InOrderScoreboard, ns, us } from 'canbench';
import { simulation } from 'canbench/ava';
import { Fifo, type FifoPorts } from './fifo.js';
import { fifoCoverage } from './fifo-coverage.js';

const WORDS = 2000;
/** The chance that each side is willing in a cycle. */
const TRAFFIC = {
  'a slow reader': { write: 0.8, read: 0.3 },
  'a slow writer': { write: 0.3, read: 0.8 },
  'an even load': { write: 0.6, read: 0.6 },
};

/** The tests run on every parameter set, so they learn the sizes from the ports. */
const depthOf = (dut: FifoPorts) => 2 ** (dut.level.width - 1);

for (const [name, chance] of Object.entries(TRAFFIC)) {
  test(
    `words come out in order with ${name}`,
    simulation(Fifo, { timeout: us(200) }, async (t, { dut, sim }) => {
      const clock = Clock.start(dut.clk, ns(10));
      await clock.reset(dut.rst, { activeLow: false });
      const words = new InOrderScoreboard<number>(sim);
      const cycles = sim.cover(fifoCoverage);

      // The scoreboard and the covergroup learn from the pins, not from the drivers.
      sim.spawn('monitor', async () => {
        for (;;) {
          await dut.clk.risingEdge();
          const push = dut.in_valid.value === 1 && dut.in_ready.value === 1;
          const pop = dut.out_valid.value === 1 && dut.out_ready.value === 1;
          if (push) words.expect(dut.in_data.value);
          if (pop) words.observe(dut.out_data.value);
          cycles.sample({ level: dut.level.value, depth: depthOf(dut), push, pop });
        }
      });

      sim.spawn('reader', async () => {
        for (;;) {
          dut.out_ready.value = Number(sim.random.chance(chance.read));
          await dut.clk.risingEdge();
        }
      });

      for (let sent = 0; sent < WORDS; sent++) {
        while (!sim.random.chance(chance.write)) await dut.clk.risingEdge();
        dut.in_data.value = sim.random.int(0, 2 ** dut.in_data.width - 1);
        dut.in_valid.value = 1;
        do await dut.clk.risingEdge();
        while (dut.in_ready.value === 0);
        dut.in_valid.value = 0;
      }
      await sim.settled();
      await words.drained();
      t.is(words.checked, WORDS);
    }),
  );
}

test(
  'it fills to its depth, and a reset empties it',
  simulation(Fifo, { timeout: us(1) }, async (t, { dut, sim }) => {
    const clock = Clock.start(dut.clk, ns(10));
    const status = () => [dut.level.value, dut.in_ready.value, dut.out_valid.value];
    await clock.reset(dut.rst, { activeLow: false });

    dut.in_valid.value = 1;
    for (let level = 0; level < depthOf(dut); level++) {
      await clock.cycles(1);
      t.deepEqual(status(), [level, 1, Number(level > 0)]);
    }
    await clock.cycles(3);
    t.deepEqual(status(), [depthOf(dut), 0, 1]);

    dut.in_valid.value = 0;
    await clock.reset(dut.rst, { activeLow: false });
    await sim.settled();
    t.deepEqual(status(), [0, 1, 0]);
  }),
);
