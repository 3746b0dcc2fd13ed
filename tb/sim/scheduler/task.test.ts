import { setImmediate } from 'node:timers/promises';
import test from 'ava';
import { onEachBackend } from '../../testing/backends.js';
import {
  Clock,
  combine,
  Event,
  first,
  formatLogEntry,
  Lock,
  type LogLevel,
  ns,
  Queue,
  SimulationTimeout,
  simulate,
} from '../index.js';
import { Probe, probeOn, withProbe } from '../testing/probe.js';

const backends = await onEachBackend(probeOn);

test('join gives the result or the error of a task', (t) =>
  withProbe(async ({ sim, clock }) => {
    const good = sim.spawn('good', () => clock.cycles(2).then(() => 7));
    t.false(good.done);
    t.deepEqual([await good.join(), await good.join(), good.done, sim.now], [7, 7, true, ns(60)]);
    const bad = sim.spawn('bad', () => clock.cycles(1).then(() => Promise.reject(new Error('no'))));
    await t.throwsAsync(bad.join(), { message: 'no' });
  }));

test("an error that nobody joins fails the run, with the task's name and stack", async (t) => {
  const run = withProbe(async ({ sim, clock }) => {
    sim.spawn('checker', async function checkParity() {
      await clock.cycles(1);
      throw new RangeError('odd');
    });
    await clock.cycles(9);
  });
  const error = await t.throwsAsync(run, {
    instanceOf: RangeError,
    message: 'task "checker": odd',
  });
  t.regex(error.stack ?? '', /task "checker": odd\n.*checkParity/);
});

test('cancelling stops that task alone, even one that has woken another', (t) =>
  withProbe(async ({ dut, sim, clock }) => {
    const counts = { waker: 0, woken: 0 };
    const count = async (name: keyof typeof counts) => {
      for (;;)
        counts[name] += await Promise.all([clock.cycles(1), dut.count.valueChange()]).then(() => 1);
    };
    let wake = () => {};
    sim.spawn('woken', () =>
      new Promise<void>((resolve) => (wake = resolve)).then(() => count('woken')),
    );
    const waker = sim.spawn('waker', () => {
      wake();
      return count('waker');
    });
    await sim.timer(ns(25));
    waker.cancel();
    await sim.timer(ns(30));
    t.deepEqual(counts, { waker: 2, woken: 5 });
    await t.throwsAsync(waker.join(), { message: 'task "waker" was cancelled' });
  }));

test('a timeout lists what each task waits for', async (t) => {
  const run = withProbe(async ({ dut, sim, clock }) => {
    sim.spawn('pair', async () => {
      await clock.cycles(1);
      await Promise.all([dut.clk2.risingEdge(), clock.cycles(5000)]);
    });
    sim.spawn('lost', () => new Promise(() => {}));
    await sim.spawn('level', () => dut.q.until(3)).join();
  });
  const { message } = await t.throwsAsync(run, { instanceOf: SimulationTimeout });
  t.deepEqual(message.split('\n  '), [
    'the simulation timed out at 10 us',
    'task "main" waits for task "level" to end',
    'task "pair" waits for a rising edge of clk2, and for 5000 cycles of clk',
    `task "lost" waits for a promise that is not the simulation's (real I/O needs sim.pause)`,
    'task "level" waits for q to be 3 (it is 0)',
  ]);
});

test('a deadlock is found at once, and there is a timeout by default', async (t) => {
  await t.throwsAsync(
    simulate(Probe, {}, ({ dut }) => dut.q.valueChange()),
    { message: /^deadlock at 0 ps.*\n {2}task "main" waits for a change of q$/ },
  );
  await t.throwsAsync(
    simulate(Probe, {}, ({ sim }) => sim.timer(1e12)),
    { message: /timed out at 100 ms\n.*a timer that ends at 1 s/ },
  );
});

test('a bench that never lets time pass is stopped', async (t) => {
  const run = withProbe(async ({ dut }) => {
    dut.inverse.onChange((value) => Object.assign(dut.d, { value }));
    dut.d.value = 1;
    await dut.q.until(77);
  });
  await t.throwsAsync(run, { message: /loops at 40 ns without letting time pass/ });
});

test('withTimeout accepts what comes at the last instant, and nothing later', (t) =>
  withProbe(async ({ dut, sim }) => {
    t.is(await sim.withTimeout(dut.count.valueChange(), ns(10)), 1);
    await t.throwsAsync(sim.withTimeout(dut.count.valueChange(), ns(9), 'the count'), {
      instanceOf: SimulationTimeout,
      message: /^the count did not come within 9 ns, at 59 ns/,
    });
  }));

test('an alarm rings once, at the time last set, and not in the past', (t) =>
  withProbe(async ({ sim }) => {
    const rings: number[] = [];
    const [moved, cancelled] = [0, 1].map(() => sim.alarm(() => rings.push(sim.now)));
    moved.set(ns(41));
    moved.set(ns(43));
    cancelled.set(ns(42));
    cancelled.cancel();
    await sim.timer(ns(9));
    t.deepEqual(rings, [ns(43)]);
    t.throws(() => moved.set(ns(48)), { message: /cannot wake at 48 ns/ });
    t.throws(() => sim.timer(-1), { message: /a duration/ });
  }));

test('onEnd hears of the first failure, and can fail a run that had passed', async (t) => {
  const heard: unknown[] = [];
  const run = (trouble: boolean) =>
    withProbe(async ({ sim, clock }) => {
      sim.onEnd((failure) => {
        heard.push(failure?.message);
        throw new Error('nothing was checked');
      });
      const fail = () => {
        throw new Error('mismatch');
      };
      if (trouble) clock.onRising(fail).enable();
      await clock.cycles(2);
    });
  await t.throwsAsync(run(false), { message: 'nothing was checked' });
  await t.throwsAsync(run(true), { message: 'mismatch' });
  t.deepEqual(heard, [undefined, 'mismatch']);
});

for (const [backend, { withProbe }] of backends) {
  test(`${backend}: an error in a promise that nothing awaits fails its own run`, async (t) => {
    const run = (isFaulty: boolean) =>
      withProbe(async ({ sim, clock }) => {
        async function checkParity() {
          await clock.cycles(1);
          if (isFaulty) throw new RangeError('odd');
        }
        sim.spawn('checker', async () => void checkParity());
        await clock.cycles(9);
      });
    const message = 'task "checker", in a promise that nothing awaits: odd';
    const [error] = await Promise.all([
      t.throwsAsync(run(true), { instanceOf: RangeError, message }),
      run(false),
    ]);
    t.regex(error.stack ?? '', /odd\n.*checkParity .*task\.test\.ts:\d+/);
  });

  test(`${backend}: all that a simulation hands out throws after its end`, async (t) => {
    const { dut, sim, clock } = await withProbe(async (bench) => bench);
    // Another simulation may have been given the same memory.
    await withProbe(async ({ dut: other, clock: otherClock }) => {
      const uses = [dut.clk2, dut.d, dut.long_i, dut.huge_i].flatMap((signal) => [
        () => signal.value,
        () => Object.assign(signal, { value: 1 }),
        () => signal.valueChange(),
        () => signal.until(1),
        () => signal.onChange(() => {}),
      ]);
      uses.push(
        () => dut.clk.risingEdge(),
        () => dut.clk2.fallingEdge(),
        () => Clock.start(dut.clk2, ns(10)),
        () => clock.cycles(1),
        () => clock.stop(),
        () => clock.restart(ns(5)),
        () => sim.timer(1),
        () => sim.settled(),
        () => sim.spawn('late', async () => {}),
        () => sim.pause(Promise.resolve()),
        () => sim.withTimeout(Promise.resolve(), 1),
        () => sim.onEnd(() => {}),
      );
      for (const use of uses)
        t.throws(use, { message: /after its simulation had ended/ }, `${use}`);
      await otherClock.cycles(2);
      t.deepEqual([other.d.value, other.count.value], [0, 1]);
    });
  });

  test(`${backend}: tasks that wait for each other are each listed`, async (t) => {
    const run = withProbe(async ({ dut, sim, clock }) => {
      const [left, right] = [new Lock('left'), new Lock('right')];
      const takeBoth = (outer: Lock, inner: Lock) => () =>
        outer.hold(() => clock.cycles(1).then(() => inner.acquire()));
      sim.spawn('a', takeBoth(left, right));
      sim.spawn('b', takeBoth(right, left));
      const full = new Queue({ name: 'tx', capacity: 1 });
      sim.spawn('producer', () => combine(full.put(1), full.put(2)));
      await clock.cycles(2);
      clock.stop();
      await first(new Event('done').wait(), new Queue().get(), dut.clk.risingEdge());
    });
    const { message } = await t.throwsAsync(run, { instanceOf: SimulationTimeout });
    const [why, main, ...others] = message.split('\n  ');
    t.is(why, 'deadlock at 65 ns: no clock runs and no timer is set');
    t.is(
      main,
      'task "main" waits for event "done" to be set, and for an item from a queue, ' +
        'and for a rising edge of clk',
    );
    t.deepEqual(others, [
      'task "a" waits for lock "right", which task "b" holds',
      'task "b" waits for lock "left", which task "a" holds',
      'task "producer" waits for room in queue "tx"',
    ]);
  });
}

test('a rejection that is awaited later is no failure', (t) =>
  withProbe(async ({ sim, clock }) => {
    const early = sim.withTimeout(clock.cycles(9), 1);
    await clock.cycles(1);
    await sim.pause(setImmediate());
    await t.throwsAsync(early, { instanceOf: SimulationTimeout });
  }));

test('a checker that has died is reported rather than the timeout that follows', async (t) => {
  const run = withProbe(async ({ dut, sim, clock }) => {
    void sim.withTimeout(clock.cycles(9), ns(1), 'the grant');
    await dut.q.until(1);
  });
  await t.throwsAsync(run, { message: /^task "main", in a promise .*: the grant did not come/ });
});

test('a loop on an event that is never cleared is stopped', async (t) => {
  const run = withProbe(async () => {
    const event = new Event('tick');
    for (event.set(); ; ) await event.wait();
  });
  await t.throwsAsync(run, { message: /loops at 40 ns .* "main" waits again for event "tick"/ });
});

test('the warning of an early $finish heeds the log level', async (t) => {
  const lines: string[] = [];
  for (const logLevel of ['warn', 'error'] as const) {
    await withProbe(
      async ({ dut, clock }) => {
        dut.trouble.value = 5;
        await clock.cycles(3);
      },
      { logLevel, onLog: ({ message }) => lines.push(`${logLevel}: ${message}`) },
    );
  }
  t.is(lines.length, 1);
  t.regex(lines[0], /^warn: .*\$finish at 50 ns/);
});

test('the log has the time, the level and the task', async (t) => {
  const logged = async (logLevel?: LogLevel | 'silent') => {
    const lines: string[] = [];
    await withProbe(
      async ({ sim, clock }) => {
        sim.log.debug('hidden by default');
        sim.log('sent %d words', 3, { last: true });
        await sim.spawn('driver', () => clock.cycles(97).then(() => sim.log.error('late'))).join();
      },
      { logLevel, onLog: (entry) => lines.push(formatLogEntry(entry)) },
    );
    return lines;
  };
  const all = [
    '[40 ns] DEBUG main: hidden by default',
    '[40 ns] INFO main: sent 3 words { last: true }',
    '[1.01 us] ERROR driver: late',
  ];
  t.deepEqual(await logged('debug'), all);
  t.deepEqual(await logged(), all.slice(1));
  t.deepEqual(await logged('warn'), all.slice(2));
  t.deepEqual(await logged('silent'), []);
  await t.throwsAsync(logged('loud' as never), { message: /^logLevel is one of debug, .*"loud"$/ });
});
