import test from 'ava';
import { Clock, ns, us } from 'canbench';
import { simulation } from 'canbench/ava';
import { Counter } from './counter.js';

test(
  'it counts the cycles in which it is enabled',
  simulation(Counter, { timeout: us(1) }, async (t, { dut, sim }) => {
    const clock = Clock.start(dut.clk, ns(10));
    await clock.reset(dut.rst_n, { activeLow: true });

    dut.enable.value = 1;
    await clock.cycles(3);
    t.is(dut.count.value, 2); // as a flip-flop sees it, just before the third edge
    await sim.settled();
    t.is(dut.count.value, 3);

    dut.enable.value = 0;
    await clock.cycles(5);
    t.is(dut.count.value, 3);
  }),
);

test(
  'it wraps around after 256 cycles',
  simulation(Counter, { timeout: us(5) }, async (t, { dut, sim }) => {
    const clock = Clock.start(dut.clk, ns(10));
    await clock.reset(dut.rst_n, { activeLow: true });
    const start = sim.now;

    dut.enable.value = 1;
    await dut.count.until(255);
    t.is(await dut.count.valueChange(), 0);
    t.is(sim.now - start, 256 * ns(10));
  }),
);
