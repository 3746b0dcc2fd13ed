import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import fc from 'fast-check';
import { onEachBackend } from '../../testing/backends.js';
import { Clock, Hz, MHz, ns, ps, simulate } from '../index.js';
import { probeOn } from '../testing/probe.js';

for (const [backend, { Probe, withProbe }] of await onEachBackend(probeOn)) {
  test(`${backend}: a task reads the values from before its edge, and its writes follow the edge`, (t) =>
    withProbe(async ({ dut, sim, clock }) => {
      dut.d.value = 5;
      t.deepEqual([dut.d.value, dut.inverse.value], [0, 255]);
      await sim.settled();
      t.deepEqual([dut.d.value, dut.inverse.value, dut.q.value, sim.now], [5, 250, 0, ns(40)]);
      await dut.clk.risingEdge();
      t.deepEqual([dut.clk.value, dut.q.value, sim.now], [1, 0, ns(50)]);
      await sim.settled();
      t.is(dut.q.value, 5);
      await dut.clk.fallingEdge();
      t.deepEqual([dut.clk.value, sim.now], [0, ns(55)]);
      await clock.cycles(3);
      t.is(sim.now, ns(80));
    }));

  test(`${backend}: a timer that ends on an edge acts like a task woken by that edge`, (t) =>
    withProbe(async ({ dut, sim, clock }) => {
      await sim.timer(ns(20));
      t.is(dut.count.value, 1);
      dut.d.value = 9;
      await clock.cycles(1);
      t.deepEqual([dut.q.value, sim.now], [0, ns(70)]);
    }));

  test(`${backend}: edges of two clocks at one instant are applied together`, (t) =>
    withProbe(async ({ dut, sim, clock }) => {
      Clock.start(dut.clk2, ns(5));
      dut.d.value = 7;
      await clock.cycles(1);
      await sim.settled();
      t.deepEqual([dut.q.value, dut.q2.value], [7, 0]);
    }));

  test(`${backend}: clocks that the RTL divides wake a task once per edge, with the values before it`, (t) =>
    withProbe(async ({ dut, sim }) => {
      const watch = async (clock: string, count: string) => {
        const seen: number[][] = [];
        while (seen.length < 3) {
          await dut[clock].risingEdge();
          seen.push([sim.now / ns(1), dut[clock].value, dut[count].value]);
        }
        return seen.join(' ');
      };
      t.deepEqual(
        await Promise.all([watch('half', 'half_count'), watch('quarter', 'quarter_count')]),
        ['50,1,0 70,1,1 90,1,2', '50,1,0 90,1,1 130,1,2'],
      );
      await sim.settled();
      t.is(dut.quarter_count.value, 3);
    }));

  test(`${backend}: an edge of an output shows the other results of the clock edge that caused it`, (t) =>
    withProbe(async ({ dut }) => {
      await dut.half.fallingEdge();
      t.is(dut.count.value, 2);
    }));

  test(`${backend}: a clock that a task toggles by hand follows the same rule`, (t) =>
    simulate(Probe, { initialState: 'zero' }, async ({ dut, sim }) => {
      dut.d.value = 3;
      await sim.timer(ns(1));
      dut.clk.value = 1;
      await dut.clk.risingEdge();
      t.is(dut.q.value, 0);
      await sim.settled();
      t.is(dut.q.value, 3);
    }));

  test(`${backend}: changes are reported settled, at their time, until cancelled`, (t) =>
    withProbe(async ({ dut, sim, clock }) => {
      const seen: number[][] = [];
      const subscription = dut.count.onChange((value) => seen.push([sim.now, value]));
      t.is(await dut.count.valueChange(), 1);
      await dut.count.until(2);
      await dut.count.until(2);
      subscription.cancel();
      await clock.cycles(3);
      t.deepEqual(seen, [
        [ns(50), 1],
        [ns(60), 2],
      ]);
    }));

  test(`${backend}: time stands still until every task is blocked, and tasks wake in the order they waited`, (t) =>
    withProbe(async ({ sim, clock }) => {
      const log: string[] = [];
      const step = async (name: string, hops: number) => {
        await clock.cycles(1);
        log.push(name);
        for (let hop = 0; hop < hops; hop++) await Promise.all([Promise.resolve()]);
        t.is(sim.now, ns(50));
        await clock.cycles(1);
      };
      await Promise.all([step('a', 500), step('b', 0), step('c', 3)]);
      t.deepEqual([log, sim.now], [['a', 'b', 'c'], ns(60)]);
    }));

  test(`${backend}: a plain promise that a callback resolves also holds time`, (t) =>
    withProbe(async ({ dut, sim }) => {
      await new Promise((resolve) => dut.count.onChange(resolve));
      t.is(sim.now, ns(50));
    }));

  test(`${backend}: real I/O takes no simulated time, and pauses end in the order of their calls`, (t) =>
    withProbe(async ({ sim }) => {
      const ended: number[] = [];
      await Promise.all(
        [30, 1].map(async (delay) => ended.push(await sim.pause(sleep(delay, delay)))),
      );
      await t.throwsAsync(sim.pause(Promise.reject(new Error('no file'))), { message: 'no file' });
      t.deepEqual([ended, sim.now], [[30, 1], ns(40)]);
    }));

  test(`${backend}: the kernel makes its edges exactly where the grid has them`, async (t) => {
    const rates = fc.double({ min: 1e6, max: 1e9, noNaN: true });
    const property = fc.asyncProperty(rates, fc.nat(3), (rate, phase) =>
      simulate(Probe, {}, async ({ dut, sim }) => {
        await sim.timer(5);
        const clock = Clock.start(dut.clk, Hz(rate), { phase });
        const edges: number[] = [];
        dut.clk.onChange(() => edges.push(sim.now));
        await clock.cycles(50);
        const cycles = Array.from({ length: 49 }, (_, index) => index + (phase === 0 ? 1 : 0));
        t.deepEqual(
          edges,
          cycles.flatMap((cycle) => [clock.grid.riseTime(cycle), clock.grid.fallTime(cycle)]),
        );
      }),
    );
    await fc.assert(property, { seed: 1, numRuns: 50 });
  });

  for (const [rate, end] of [
    [MHz(15), 666_666_666_667],
    [ps(195.3125), 1_953_125_000],
  ] as const) {
    test(`${backend}: ten million cycles end at ${end} ps, without drift`, (t) =>
      simulate(Probe, { timeout: Infinity }, async ({ dut, sim }) => {
        await Clock.start(dut.clk2, rate).cycles(1e7 - 1);
        await sim.settled();
        await dut.clk2.until(0);
        await dut.clk2.until(1);
        t.is(sim.now, end);
      }));
  }
}
