// Tasks that await something of Node's.
import { execFile } from 'node:child_process';
import { pbkdf2, pbkdf2Sync } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import test from 'ava';
import { onEachBackend } from '../../testing/backends.js';
import { first, ns, SimulationTimeout, simulate } from '../index.js';
import { probeOn, withProbe } from '../testing/probe.js';

const FILE = import.meta.filename;

const REAL_WAITS: Record<string, () => Promise<unknown>> = {
  'a file': () => readFile(FILE),
  'a timer': () => sleep(5),
  'a timer in a promise': () => new Promise((resolve) => setTimeout(() => resolve(0), 5)),
  'an immediate': () => setImmediate(),
  'a child process': () => promisify(execFile)('true'),
  'the thread pool': () => promisify(pbkdf2)('a', 'b', 1000, 8, 'sha256').then(promisify(gzip)),
  'lines of a stream': async () => {
    for await (const _ of createInterface(createReadStream(FILE, { highWaterMark: 512 })));
  },
};

for (const [backend, { withProbe, Probe }] of await onEachBackend(probeOn)) {
  test(`${backend}: time stands still while a task awaits something of Node's`, async (t) => {
    for (const [name, wait] of Object.entries(REAL_WAITS)) {
      await withProbe(async ({ dut, sim, clock }) => {
        const ticker = sim.spawn('ticker', () => clock.cycles(3));
        await wait();
        await clock.cycles(1);
        await sim.pause(wait());
        await sim.spawn('reader', wait).join();
        t.deepEqual([sim.now, dut.count.value, ticker.done], [ns(50), 0, false], name);
      });
    }
  });

  test(`${backend}: a file can be awaited with no clock running`, async (t) => {
    const length = await simulate(Probe, {}, async () => (await readFile(FILE)).length);
    t.true(length > 1000);
  });
}

test('time also stands still beside a trigger that is kept for later', (t) =>
  withProbe(async ({ dut, sim }) => {
    const later = dut.count.until(5);
    await sleep(5);
    t.is(sim.now, ns(40));
    await later;
    t.is(sim.now, ns(90));
  }));

test('a file holds time still inside Promise.all and first', (t) =>
  withProbe(async ({ sim, clock }) => {
    const timeOfRead = () => readFile(FILE).then(() => sim.now);
    t.is((await Promise.all([clock.cycles(3), timeOfRead()]))[1], ns(40));
    t.deepEqual(await first(clock.cycles(1), timeOfRead()), { index: 1, value: ns(70) });
  }));

test('pauses end in the order of their calls, whichever is done first', (t) =>
  withProbe(async ({ sim }) => {
    const order: number[] = [];
    const tasks = [30, 1, 15].map((delay) =>
      sim.spawn('sleeper', async () => order.push(await sim.pause(sleep(delay, delay)))),
    );
    for (const task of tasks) await task.join();
    t.deepEqual([order, sim.now], [[30, 1, 15], ns(40)]);
    await t.throwsAsync(sim.pause(readFile(`${FILE}.absent`)), { code: 'ENOENT' });
  }));

test('a watchdog, an interval or a synchronous call of node:crypto holds nothing up', (t) =>
  withProbe(async ({ sim, clock }) => {
    const timers = [setTimeout(() => t.fail(), 9000), setInterval(() => {}, 1)];
    pbkdf2Sync('a', 'b', 1, 8, 'sha256');
    await new Promise((resolve) => clock.onRising(() => resolve(0)).enable());
    timers.forEach(clearTimeout);
    t.is(sim.now, ns(50));
  }));

test('a task that is woken at a time that chance chose fails the run', async (t) => {
  let wake = () => {};
  const timer = setInterval(() => wake(), 5);
  const run = withProbe(
    async ({ clock }) => {
      await new Promise<void>((resolve) => (wake = resolve));
      await clock.cycles(1);
    },
    { timeout: Infinity },
  );
  await t.throwsAsync(run, { message: /"main" was woken from outside .* await sim.pause/ });
  clearInterval(timer);
});

test('polling in real time for what takes simulated time fails, and does not hang', async (t) => {
  const run = withProbe(async ({ dut }) => {
    while (dut.count.value < 3) await sleep(250);
  });
  await t.throwsAsync(run, {
    instanceOf: SimulationTimeout,
    message: /^task "main" has slept on Node's timers for 10 s, and held time still at 40 ns/,
  });
});
