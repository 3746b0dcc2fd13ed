// test.long.test.ts has the rarer troubles, other versions of AVA, parameters and shards.
import { existsSync } from 'node:fs';
import test from 'ava';
import { PACKAGE_ROOT } from '../../base/package-root.js';
import { checkSeeds, MODULE_STATE } from '../../project/ava/testing/seed-suite.js';
import { testFile, userProject } from '../../project/ava/testing/user-project.js';
import { checkVerdicts, filesOf, USUAL_CASES } from '../../project/ava/testing/verdict-suite.js';

test.serial("AVA's verdicts are reported, and a file's troubles fail its tests", (t) =>
  checkVerdicts(t, userProject(t, filesOf(USUAL_CASES)), USUAL_CASES),
);

test.serial('seeds share a process, but not the state of its modules', (t) =>
  checkSeeds(t, MODULE_STATE),
);

test.serial('a file that does not load, or has a test.only, leaves no old pass', async (t) => {
  const good = "test('a', (t) => t.pass());";
  const { shell, write, path } = userProject(t, { 'test/a.test.js': testFile(good) });
  t.is((await shell('canbench test')).status, 0);
  const REFUSED = {
    [`${good} throw new Error('broken');`]: /test\/a\.test\.js does not load: broken/,
    [`${good} test.only('b', (t) => t.pass());`]: /has a test\.only, which leaves out 1 test/,
  };
  for (const [body, cause] of Object.entries(REFUSED)) {
    write('test/a.test.js', testFile(body));
    const { status, stderr } = await shell('canbench test');
    t.is(status, 2);
    t.regex(stderr, cause);
    t.false(existsSync(path('build/report/junit.xml')));
  }
});

const SIMULATING = testFile(`import { Clock, compile, ns, simulate } from 'canbench';
import { simulation } from 'canbench/ava';
const Counter = await compile({ sources: ['${PACKAGE_ROOT}/examples/counter/counter.sv'], top: 'counter' });
async function count({ dut, sim }, cycles) {
  const clock = Clock.start(dut.clk, ns(10));
  await clock.reset(dut.rst_n, { activeLow: true });
  dut.enable.value = 1;
  await clock.cycles(cycles);
  await sim.settled();
  return dut.count.value;
}
test('seeded', simulation(Counter, {}, async (t, { sim }) => t.fail('seed ' + sim.random.seed)));
test('twice', async (t) => {
  t.is(await simulate(Counter, {}, (bench) => count(bench, 5)), 5);
  await simulate(Counter, {}, async (bench) => t.is(await count(bench, 100), bench.sim.random.seed));
});
test('not awaited', (t) => {
  simulate(Counter, {}, async (bench) => t.is(await count(bench, 5), 6));
  t.pass();
});`);

test.serial(
  'a failure has its time and its ports, and a seed is the one of plain AVA',
  async (t) => {
    const { shell, results } = userProject(t, { 'test/a.test.js': SIMULATING });
    t.is((await shell('canbench test --seed 7')).status, 1);
    const [seeded, twice, unawaited] = results().tests;
    t.regex(unawaited.failure.message, /^A simulation that the test did not await failed/);
    const [seed] = /seed \d+/.exec(seeded.failure.message);
    t.regex((await shell('SEED=7 ava')).stdout, new RegExp(`${seed}\\b`));

    t.like(twice, { checks: 2, simulatedTime: 90_000 + 1_040_000 });
    const { message, time, detail, replay } = twice.failure;
    t.regex(message, /^At 1\.04 us: t\.is\(\) failed\n.*- 100\n\+ 7$/s);
    t.is(time, 1_040_000);
    t.is(
      replay,
      'npx canbench test test/a.test.js --test twice --seed 7 --waves --out build/replay',
    );
    t.like(detail.ports, { start: 805_000, end: time });
    const { changes } = detail.ports.signals.find(({ name }) => name === 'count');
    t.deepEqual(
      [changes[0], changes[1], changes.at(-1)],
      [
        [805_000, '4c'],
        [810_000, '4d'],
        [time, '64'],
      ],
    );
  },
);
