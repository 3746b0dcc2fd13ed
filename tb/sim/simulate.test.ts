import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import test from 'ava';
import { DesignFailure, ns } from './index.js';
import { draws } from './testing/draws.js';
import { withProbe } from './testing/probe.js';

const folder = mkdtempSync(join(tmpdir(), 'canbench wäves '));
test.after.always(() => rmSync(folder, { recursive: true }));

/** The last time in an FST file's header, which is filled in when the file is closed. */
const endTimeOf = (path: string) => Number(readFileSync(path).readBigUInt64BE(17));

const TROUBLES: [string, number, RegExp][] = [
  ['$error', 1, /^at 50 ns, .*probe\.sv:47: .*d is 0$/],
  ['$fatal', 2, /^at 50 ns, .*probe\.sv:48: .*beyond repair$/],
  ['$stop', 3, /^at 50 ns, .*probe\.sv:49: \$stop$/],
  ['a failed assertion', 4, /^at 50 ns, .*probe\.sv:50: Assertion failed/],
  ['a combinational loop', 6, /^at 40 ns, .*probe\.sv:\d+: a combinational loop/],
];

for (const [name, trouble, message] of TROUBLES) {
  test(`${name} fails its own simulation and no other`, async (t) => {
    const run = (value: number) =>
      withProbe(async ({ dut, clock }) => {
        dut.trouble.value = value;
        await clock.cycles(3);
        return dut.count.value;
      });
    const [other] = await Promise.all([
      run(0),
      t.throwsAsync(run(trouble), { instanceOf: DesignFailure, message }),
    ]);
    t.deepEqual([other, await run(0)], [2, 2]);
  });
}

test('an assertion at the last edge of a test still fails it', async (t) => {
  const run = withProbe(async ({ dut, clock }) => {
    dut.trouble.value = 4;
    await clock.cycles(1);
  });
  await t.throwsAsync(run, { instanceOf: DesignFailure });
});

test('$finish ends the simulation at its instant', async (t) => {
  const result = await withProbe(async ({ dut, sim, clock }) => {
    sim.onEnd((failure) => t.deepEqual([failure, sim.now], [undefined, ns(50)]));
    dut.trouble.value = 5;
    await clock.cycles(3);
    return 'too late';
  });
  t.is(result as unknown, undefined);
});

test('a seed gives the same random state alone, beside other runs and with waves', async (t) => {
  const alone = [await draws(1), await draws(2)];
  t.is(new Set(alone.flat()).size, 16);
  t.deepEqual(await Promise.all([draws(1), draws(2)]), alone);
  t.deepEqual(await draws(1, join(folder, 'seed.fst')), alone[0]);
});

test('worker threads simulate side by side, with the same results', async (t) => {
  const source = `
    import { parentPort } from 'node:worker_threads';
    import { register } from ${JSON.stringify(import.meta.resolve('tsx/esm/api'))};
    register();
    const { draws } = await import(${JSON.stringify(import.meta.resolve('./testing/draws.ts'))});
    const results = new Set();
    for (let round = 0; round < 300; round++) results.add(String(await draws(3)));
    parentPort.postMessage([...results]);`;
  const url = new URL(`data:text/javascript,${encodeURIComponent(source)}`);
  const results = await Promise.all([0, 1].map(() => once(new Worker(url), 'message')));
  const expected = String(await draws(3));
  t.deepEqual(results.flat(2), [expected, expected]);
});

test("an endless run lets Node's timers fire, and an abort leaves its waves closed", async (t) => {
  const waves = join(folder, 'new folder', 'aborted.fst');
  const controller = new AbortController();
  let end = 0;
  const run = withProbe(
    async ({ dut, sim }) => {
      sim.onEnd(() => (end = sim.now));
      setTimeout(() => controller.abort(new Error('interrupted')), 1);
      await dut.q.until(1);
    },
    { timeout: Infinity, waves, signal: controller.signal },
  );
  await t.throwsAsync(run, { message: 'interrupted' });
  t.true(end > ns(40));
  t.is(endTimeOf(waves), end);
});

test("a series of short runs lets Node's timers fire too", async (t) => {
  const controller = new AbortController();
  setTimeout(() => controller.abort(new Error('interrupted')), 1);
  const series = async () => {
    for (let run = 0; run < 1e5; run++)
      await withProbe(async () => {}, { signal: controller.signal });
  };
  await t.throwsAsync(series, { message: 'interrupted' });
});

test('a wave file that cannot be written is a usage error', async (t) => {
  const run = withProbe(async () => {}, { waves: folder });
  t.like(await t.throwsAsync(run, { message: /cannot write waves to/ }), { isUsageError: true });
});
