import { existsSync, rmSync } from 'node:fs';
import test from 'ava';
import { Clock, ns, simulate } from '../index.js';
import { Probe } from '../sim/testing/probe.js';

/** Gives the result, and what was written to standard error. */
async function withEnv(env, run) {
  const [saved, error, printed] = [process.env, console.error, []];
  process.env = { ...saved, SEED: '', WAVES: '', ...env };
  console.error = (line) => printed.push(line);
  try {
    return { result: await run(), printed };
  } finally {
    [process.env, console.error] = [saved, error];
  }
}

const seedOf = (options) => simulate(Probe, options, async ({ sim }) => sim.random.seed);

test.serial('SEED is the default seed, and a seed that is given wins', async (t) => {
  t.is((await withEnv({}, () => seedOf({}))).result, 1);
  t.is((await withEnv({ SEED: '7' }, () => seedOf({}))).result, 7);
  t.is((await withEnv({ SEED: '7' }, () => seedOf({ seed: 0 }))).result, 0);
  await t.throwsAsync(
    withEnv({ SEED: 'x' }, () => seedOf({})),
    { message: /SEED must be/ },
  );
});

test.serial('WAVES=1 gives each simulation its own file, and names it', async (t) => {
  const { printed } = await withEnv({ WAVES: '1' }, async () => {
    for (const _ of [1, 2]) await seedOf({});
  });
  const paths = printed.map((line) => line.replace('waves: ', ''));
  t.is(new Set(paths).size, 2);
  for (const path of paths) {
    t.true(existsSync(path));
    rmSync(path);
  }
});

test.serial('a failed assertion of AVA is given its simulated time', async (t) => {
  const { printed } = await withEnv({}, async () => {
    const attempt = await t.try((inner) =>
      simulate(Probe, {}, async ({ sim }) => {
        await sim.timer(ns(30));
        inner.is(1, 2);
      }),
    );
    attempt.discard();
  });
  t.deepEqual(printed, ['An assertion on probe failed at 30 ns']);
});

test.serial('an early $finish does not fail a bare simulate', async (t) => {
  const run = simulate(Probe, { logLevel: 'silent' }, async ({ dut }) => {
    dut.trouble.value = 5;
    await Clock.start(dut.clk, ns(10)).cycles(100);
    return 'the end';
  });
  t.is(await run, undefined);
});
