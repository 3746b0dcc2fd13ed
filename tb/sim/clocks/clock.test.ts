import test from 'ava';
import fc from 'fast-check';
import { onEachBackend } from '../../testing/backends.js';
import { type Bench, Clock, Hz, ns, simulate } from '../index.js';
import { probeOn } from '../testing/probe.js';

/** In ns; a falling edge is negative. */
function edgesOf({ dut, sim }: Bench): number[] {
  const edges: number[] = [];
  dut.clk.onChange((level) => edges.push((level ? sim.now : -sim.now) / ns(1)));
  return edges;
}

for (const [backend, { Probe, withProbe }] of await onEachBackend(probeOn)) {
  test(`${backend}: a duty cycle moves the falling edges`, (t) =>
    simulate(Probe, {}, async (bench) => {
      const edges = edgesOf(bench);
      await Clock.start(bench.dut.clk, ns(10), { duty: 0.2, phase: ns(3) }).cycles(2);
      await bench.dut.clk.fallingEdge();
      await bench.sim.settled();
      t.deepEqual(edges, [3, -5, 13, -15]);
    }));

  test(`${backend}: with any shape, tasks wake on the edges that the design sees, and nothing drifts`, async (t) => {
    const shapes = fc.record({
      duty: fc.double({ min: 0.25, max: 0.75, noNaN: true }),
      jitter: fc.nat(100),
      phase: fc.constantFrom(0, 500),
    });
    const rates = fc.double({ min: 1e6, max: 1e9, noNaN: true });
    const property = fc.asyncProperty(rates, shapes, fc.nat(), (rate, shape, seed) =>
      simulate(Probe, { seed }, async ({ dut, sim }) => {
        const seen: number[] = [];
        const woken: number[] = [];
        dut.clk.onChange(() => seen.push(sim.now));
        Clock.start(dut.clk, Hz(rate), shape);
        while (woken.length < 100) {
          await (woken.length % 2 ? dut.clk.fallingEdge() : dut.clk.risingEdge());
          woken.push(sim.now);
        }
        await sim.settled();
        t.deepEqual(woken, seen);
        const period = 1e12 / rate;
        const ideal = (edge: number) =>
          (shape.phase || period) + period * ((edge >> 1) + (edge % 2) * shape.duty);
        const worst = Math.max(...seen.map((time, edge) => Math.abs(time - ideal(edge))));
        t.true(worst <= shape.jitter + 1.5 && worst >= shape.jitter / 2, `${worst}`);
      }),
    );
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test(`${backend}: jitter follows the seed`, async (t) => {
    const endOf = (seed: number) =>
      simulate(Probe, { seed }, async ({ dut, sim }) => {
        await Clock.start(dut.clk, ns(10), { jitter: ns(2) }).cycles(5);
        return sim.now;
      });
    t.is(await endOf(1), await endOf(1));
    t.not(await endOf(1), await endOf(2));
  });

  test(`${backend}: a shape that cannot be is refused`, (t) =>
    simulate(Probe, {}, async ({ dut }) => {
      t.throws(() => Clock.start(dut.clk, ns(10), { duty: 50 }), { message: /between 0 and 1/ });
      t.throws(() => Clock.start(dut.clk, ns(10), { jitter: ns(3) }), { message: /would meet/ });
      t.throws(() => Clock.start(dut.clk, ns(10), { jitter: -1 }), { message: /jitter is a time/ });
    }));

  test(`${backend}: a stop ends the high phase on time, and puts off all who wait for cycles`, (t) =>
    withProbe(async (bench) => {
      const { dut, sim, clock } = bench;
      const edges = edgesOf(bench);
      const timeOf = (wait: Promise<void>) => wait.then(() => sim.now / ns(1));
      const called: number[] = [];
      await clock.cycles(1);
      clock.onRising(() => called.push(sim.now / ns(1))).enable();
      const waits = [clock.cycles(2), dut.clk.risingEdge(), dut.clk.fallingEdge()].map(timeOf);
      clock.stop();
      await sim.timer(ns(33));
      waits.push(timeOf(clock.cycles(1)));
      t.deepEqual([dut.count.value, clock.isRunning], [1, false]);
      clock.restart();
      t.deepEqual(await Promise.all(waits), [100, 90, 55, 90]);
      await sim.settled();
      t.deepEqual([edges, called, dut.count.value], [[-45, 50, -55, 90, -95, 100], [90, 100], 3]);
    }));

  test(`${backend}: an edge callback comes before an alarm that it has set for that edge`, (t) =>
    withProbe(async ({ sim, clock }) => {
      const calls: string[] = [];
      const alarm = sim.alarm(() => calls.push('alarm'));
      const edges = clock.onRising(() => {
        if (calls.push('edge') === 1) alarm.set(sim.now + ns(10));
        else edges.disable();
      });
      edges.enable();
      await clock.cycles(4);
      t.deepEqual(calls, ['edge', 'edge', 'alarm']);
    }));

  test(`${backend}: a restart may change the rate, and makes no short pulse`, (t) =>
    withProbe(async (bench) => {
      const edges = edgesOf(bench);
      await bench.clock.cycles(1);
      const waiting = bench.clock.cycles(2);
      bench.clock.restart(ns(4));
      await waiting;
      await bench.sim.settled();
      t.deepEqual(edges, [-45, 50, -55, 58, -60, 62]);
    }));

  test(`${backend}: a stopped clock gives its pin to a task or to another clock`, (t) =>
    withProbe(async ({ dut, sim, clock }) => {
      const third = sim.spawn('counter', async () => {
        for (let edge = 0; edge < 3; edge++) await dut.clk.risingEdge();
        return sim.now;
      });
      clock.stop();
      await sim.timer(ns(7));
      dut.clk.value = 1;
      await sim.timer(ns(3));
      Clock.start(dut.clk, ns(20));
      t.is(await third.join(), ns(90));
      t.throws(() => clock.restart(), { message: /driven by a clock already/ });
    }));

  test(`${backend}: a wait for a clock that nobody restarts is a deadlock`, async (t) => {
    const stuck = withProbe(async ({ clock }) => {
      clock.stop();
      await clock.cycles(2);
    });
    await t.throwsAsync(stuck, { message: /deadlock at 45 ns.*\n.*2 cycles of clk/ });
  });

  test(`${backend}: leaving out the falling edges changes nothing that a task can read`, async (t) => {
    const periods = fc.integer({ min: 20, max: 90 });
    const pauses = fc.array(fc.nat(300), { minLength: 30, maxLength: 30 });
    const property = fc.asyncProperty(periods, periods, pauses, async (one, other, pauses) => {
      const trace = (seesEveryEdge: boolean) =>
        simulate(Probe, {}, async ({ dut, sim }) => {
          if (seesEveryEdge) dut.clk.onChange(() => {});
          Clock.start(dut.clk2, other + 1 / 3);
          await Clock.start(dut.clk, one).reset(dut.rst_n, { activeLow: true });
          const seen: number[][] = [];
          const look = () =>
            seen.push([sim.now, ...['clk', 'clk2', 'count', 'q2'].map((name) => dut[name].value)]);
          dut.q2.onChange(look);
          for (const pause of pauses) {
            dut.d.value = pause & 0xff;
            await (pause % 5 ? sim.timer(pause) : dut.quarter.risingEdge());
            look();
          }
          return seen;
        });
      t.deepEqual(await trace(false), await trace(true));
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });
}
