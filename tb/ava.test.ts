import { existsSync, rmSync } from 'node:fs';
import test, { type ExecutionContext } from 'ava';
import { simulation } from './ava.js';
import { Clock, ns, us } from './sim/index.js';
import { Probe } from './sim/testing/probe.js';

test.serial(
  'a simulation is an AVA test',
  simulation(Probe, { timeout: us(1) }, async (t, { dut, sim }) => {
    const clock = Clock.start(dut.clk, ns(25));
    await clock.reset(dut.rst_n, { activeLow: true });
    await clock.cycles(10);
    await sim.settled();
    t.is(dut.count.value, 10);
  }),
);

/** Runs a simulation as a test of this title would, and gives its seed and its log. */
async function runAs(title: string, env: NodeJS.ProcessEnv, failure?: Error) {
  const outcome = { seed: 0, log: [] as string[] };
  const saved = process.env;
  process.env = { ...saved, SEED: '', WAVES: '', ...env };
  const context = { title, log: (line: string) => outcome.log.push(line) };
  await simulation(Probe, {}, async (_, { sim }) => {
    outcome.seed = sim.random.seed;
    if (failure) throw failure;
  })(context as unknown as ExecutionContext)
    .catch((error) => outcome.log.push(error.message))
    .finally(() => {
      process.env = saved;
    });
  return outcome;
}

test.serial("a test's seed comes from SEED and its title", async (t) => {
  const seedOf = async (title: string, SEED: string) => (await runAs(title, { SEED })).seed;
  t.is(await seedOf('a', '7'), await seedOf('a', '7'));
  t.not(await seedOf('a', '7'), await seedOf('b', '7'));
  t.not(await seedOf('a', '7'), await seedOf('a', '8'));
  t.deepEqual((await runAs('a', { SEED: 'x' })).log, ['SEED must be a whole number, not "x"']);
});

test.serial('a failure says how to replay it', async (t) => {
  t.deepEqual((await runAs('a', { SEED: '7' }, new Error('wrong'))).log, [
    'Failed at 0 ps of simulated time',
    'To replay this test with waves, run it with SEED=7 WAVES=1',
    'wrong',
  ]);
});

test.serial('WAVES=1 gives each test its own file', async (t) => {
  const paths: string[] = [];
  for (const title of ['../a b', '../a/b']) {
    paths.push((await runAs(title, { WAVES: '1' })).log[0].replace('waves: ', ''));
  }
  t.not(paths[0], paths[1]);
  for (const path of paths) {
    t.regex(path, /^build\/waves\/[\w-]+\.fst$/);
    t.true(existsSync(path));
    rmSync(path);
  }
});

const finishing = (options) =>
  simulation(Probe, options, async (_, { dut }) => {
    const clock = Clock.start(dut.clk, ns(10));
    await clock.reset(dut.rst_n, { activeLow: true });
    dut.trouble.value = 5;
    await clock.cycles(100);
    throw new Error('this check never runs');
  });

test.serial('a $finish before the end of the body fails the test, unless allowed', async (t) => {
  const log = [];
  const context = { title: 'a', log: (line) => log.push(line) };
  await t.throwsAsync(finishing({})(context), { message: /\$finish at 50 ns, before the test/ });
  t.is(log[0], 'Failed at 50 ns of simulated time');
  await t.throwsAsync(finishing({ failOnFinish: undefined })(context));
  await t.notThrowsAsync(finishing({ failOnFinish: false })(context));
});

test.serial(
  'a test may wait for the $finish',
  simulation(Probe, {}, async (t, { dut, sim }) => {
    await Clock.start(dut.clk, ns(10)).reset(dut.rst_n, { activeLow: true });
    dut.trouble.value = 5;
    await sim.finished();
    t.is(sim.now, ns(50));
  }),
);
