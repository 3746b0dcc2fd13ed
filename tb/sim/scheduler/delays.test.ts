import test from 'ava';
import { compile } from '../../compile/index.js';
import { onEachBackend } from '../../testing/backends.js';
import { Clock, ns, simulate } from '../index.js';

const designs = await onEachBackend((backend) =>
  compile({
    baseDir: import.meta.dirname,
    sources: ['../testing/delays.sv'],
    top: 'delays',
    backend,
  }),
);

for (const [backend, Delays] of designs) {
  test(`${backend}: delays in the RTL take their time, with no clock running`, (t) =>
    simulate(Delays, { initialState: 'zero' }, async ({ dut, sim }) => {
      await sim.timer(ns(4));
      dut.a.value = 1;
      await dut.late.risingEdge();
      t.is(sim.now, ns(6.5));
      await dut.ready.until(1);
      t.is(sim.now, ns(12));
    }));

  test(`${backend}: a delayed assignment follows its clock edge`, (t) =>
    simulate(Delays, { initialState: 'zero' }, async ({ dut, sim }) => {
      Clock.start(dut.clk, ns(10));
      dut.d.value = 9;
      await sim.timer(ns(11));
      t.is(dut.q.value, 0, 'a timer reads the values from before its instant');
      await sim.settled();
      t.deepEqual([dut.q.value, sim.now], [9, ns(11)]);
    }));

  test(`${backend}: a clock that delays make wakes a task with the values before its edge`, (t) =>
    simulate(Delays, { initialState: 'zero' }, async ({ dut, sim }) => {
      const seen: number[] = [];
      while (seen.length < 6) {
        await dut.tick.risingEdge();
        seen.push(sim.now / ns(1), dut.ticks.value);
      }
      t.deepEqual(seen, [17, 0, 27, 1, 37, 2]);
    }));

  test(`${backend}: a wait that outlasts all delays fails with what it waits for`, async (t) => {
    const waiting = simulate(Delays, {}, ({ dut }) => dut.ticks.until(9));
    await t.throwsAsync(waiting, { message: /waits for ticks to be 9 \(it is 3\)/ });
  });
}

test('ignoreDelays makes the same RTL answer at once', async (t) => {
  const options = {
    baseDir: import.meta.dirname,
    sources: ['../testing/delays.sv'],
    top: 'delays',
  };
  await simulate(await compile({ ...options, ignoreDelays: true }), {}, async ({ dut, sim }) => {
    dut.a.value = 1;
    await sim.settled();
    t.deepEqual([dut.late.value, dut.ready.value], [1, 1]);
  });
});
