import test from 'ava';
import { Clock, type CodeCoverage, CoverageDatabase, InOrderScoreboard, ns, us } from 'canbench';
import { simulation } from 'canbench/ava';
import { Fifo } from './fifo.js';
import { fifoCoverage } from './fifo-coverage.js';

const WORDS = 2000;
/** The chance that each side is willing in a cycle. */
const TRAFFIC = {
  'a slow reader': { write: 0.8, read: 0.3 },
  'a slow writer': { write: 0.3, read: 0.8 },
  'an even load': { write: 0.6, read: 0.6 },
};

const functional = fifoCoverage.collector();
const code = new CoverageDatabase();
let runs = 0;

for (const [name, chance] of Object.entries(TRAFFIC)) {
  const onCoverage = (sample: CodeCoverage) => code.add(sample, { name, seed: 1, parameters: {} });

  test(
    `words come out in order with ${name}`,
    simulation(Fifo, { timeout: us(200), onCoverage }, async (t, { dut, sim }) => {
      const clock = Clock.start(dut.clk, ns(10));
      await clock.reset(dut.rst, { activeLow: false });
      const words = new InOrderScoreboard<number>(sim);
      const cycles = fifoCoverage.collector();

      // The scoreboard and the covergroup learn from the pins, not from the drivers.
      sim.spawn('monitor', async () => {
        for (;;) {
          await dut.clk.risingEdge();
          const push = dut.in_valid.value === 1 && dut.in_ready.value === 1;
          const pop = dut.out_valid.value === 1 && dut.out_ready.value === 1;
          if (push) words.expect(dut.in_data.value);
          if (pop) words.observe(dut.out_data.value);
          cycles.sample({ level: dut.level.value, push, pop });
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
        dut.in_data.value = sim.random.int(0, 255);
        dut.in_valid.value = 1;
        do await dut.clk.risingEdge();
        while (dut.in_ready.value === 0);
        dut.in_valid.value = 0;
      }
      await sim.settled();
      await words.drained();

      t.is(words.checked, WORDS);
      functional.merge(cycles);
      runs++;
    }),
  );
}

test.after('the traffic has hit every bin, line and branch', (t) => {
  // With --match, some of it has not run.
  if (runs < Object.keys(TRAFFIC).length) return;
  t.log(functional.report());
  t.deepEqual(functional.result().holes, []);
  const missed = code.items().filter(({ kind, hits }) => kind !== 'toggle' && hits === 0);
  t.deepEqual(missed, []);
  t.log(code.totals().toggle);
});
