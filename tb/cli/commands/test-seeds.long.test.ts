// Many seeds run in one AVA. Each result must be what the seed gives alone.
import test from 'ava';
import { checkSeeds, MODULE_STATE, SEED_CASES } from '../../project/ava/testing/seed-suite.js';
import { testFile, userProject } from '../../project/ava/testing/user-project.js';
import { differences } from '../../regress/testing/commands.js';

for (const [name, given] of Object.entries(SEED_CASES)) {
  test.serial(`one seed does not reach the next: ${name}`, (t) => checkSeeds(t, given));
}

test.serial("seeds share one of AVA's worker threads", (t) =>
  checkSeeds(t, MODULE_STATE, { workerThreads: true }),
);

test.serial('a module that AVA loads first is loaded for each seed', (t) => {
  const files = { 'first.js': 'globalThis.first = Number(process.env.SEED);' };
  const given = { files, check: 't.not(first, 3)', failure: /^t\.not/, isShared: false };
  return checkSeeds(t, given, { require: ['./first.js'] });
});

test.serial('a failure that does not come again still fails', async (t) => {
  const body = `import { existsSync, writeFileSync } from 'node:fs';
    test('a', (t) => {
      console.log('seed', process.env.SEED, 'in', process.pid);
      const isFirst = process.env.SEED === '2' && !existsSync('tried');
      if (isFirst) writeFileSync('tried', '');
      t.false(isFirst, 'now and then');
    });`;
  const { shell, results } = userProject(t, { 'test/a.test.js': testFile(body) });
  const { status, stderr } = await shell('canbench test --seeds 4 --jobs 1');
  t.is(status, 1, stderr);
  const { tests } = results();
  t.deepEqual(
    tests.map(({ status }) => status),
    ['passed', 'failed', 'passed', 'passed'],
  );
  t.regex(tests[1].failure.message, /now and then/);
  t.regex(stderr, /^warning: test\/a\.test\.js, seed 2, failed, and passed when it ran again/m);
  t.is(new Set(stderr.match(/(?<=^seed [34] in )\d+/gm)).size, 2, stderr);
});

test.serial('a test that only passes alone is run alone, with a warning', async (t) => {
  // A shared AVA has one more listener of this event.
  const body = `test('a', (t) => t.false(process.listeners('rejectionHandled').length > COUNT, 'shared'));`;
  const count = `test('a', (t) => t.pass(console.log('has', process.listeners('rejectionHandled').length)));`;
  const alone = await userProject(t, { 'test/a.test.js': testFile(count) }).shell('canbench test');
  const { shell } = userProject(t, {
    'test/a.test.js': testFile(body.replace('COUNT', alone.stderr.match(/^has (\d+)/m)[1])),
  });
  const { stdout, stderr } = await shell('canbench test --seeds 3 --jobs 1');
  t.regex(stdout, /3 passed, 0 failed/);
  t.is(
    stderr.match(/^warning: .* seed \d, failed twice in a shared AVA.*shared/gm)?.length,
    1,
    stderr,
  );
});

test.serial('a process that has grown is replaced', async (t) => {
  const body = `export const ballast = Buffer.alloc(60e6, 1);
    test('a', (t) => t.pass(console.log('in', process.pid)));`;
  const { shell } = userProject(t, { 'test/a.test.js': testFile(body) });
  const { stdout, stderr } = await shell('canbench test --seeds 5 --jobs 1');
  t.regex(stdout, /5 passed/);
  t.is(new Set(stderr.match(/^in \d+/gm)).size, 2, stderr);
});

test.serial('seeds run alone where the path of a socket would be too long', async (t) => {
  const folder = 'long'.repeat(25);
  const { shell } = userProject(t, {
    [`${folder}/.keep`]: '',
    'test/a.test.js': testFile("test('a', (t) => t.pass());"),
  });
  const { stdout, stderr } = await shell(`TMPDIR=$PWD/${folder} canbench test --seeds 2 --jobs 1`);
  t.regex(stdout, /2 passed/);
  t.regex(stderr, /needs a new AVA for each seed: no socket/);
  t.notRegex(stderr, /warning/);
});

const RANDOM = `module random (input logic clk, output logic [31:0] word);
  always @(posedge clk) word <= word + $urandom + $random;
endmodule`;

test.serial('the report is that of --isolate, with coverage and waves', async (t) => {
  const { shell, path } = userProject(t, {
    'random.sv': RANDOM,
    'test/a.test.js': testFile(`import { Clock, compile, covergroup, ns } from 'canbench';
      import { simulation } from 'canbench/ava';
      const Random = await compile({ sources: ['random.sv'], top: 'random' });
      const bits = covergroup('bits', (group) => group.point('low', (word) => word & 1, [0, 1]));
      for (const title of ['a', 'b']) {
        test(title, simulation(Random, {}, async (t, { dut, sim }) => {
          await Clock.start(dut.clk, ns(10)).cycles(sim.random.int(2, 20));
          sim.cover(bits).sample(dut.word.value);
          t.false(title === 'b' && process.env.SEED === '3');
        }));
      }`),
  });
  const line = 'canbench test --seeds 5 --coverage --waves';
  const shared = await shell(`${line} --jobs 1 --out build/shared`);
  t.is(shared.status, 1, shared.stderr);
  t.notRegex(shared.stderr, /needs a new AVA/);
  await shell(`${line} --isolate --out build/alone`);
  t.deepEqual(differences(path('build/shared'), path('build/alone')), []);
});

test.serial("a design's C code starts anew for each seed", (t) =>
  checkSeeds(t, {
    files: {
      'count.c': 'int next(void) { static int count; return ++count; }',
      'count.sv': `module count (output int value);
        import "DPI-C" function int next();
        initial value = next();
      endmodule`,
    },
    top: `import { compile, simulate } from 'canbench';
      const Count = await compile({ sources: ['count.sv', 'count.c'], top: 'count' });`,
    check: `await simulate(Count, {}, async ({ dut, sim }) => {
      await sim.settled();
      t.is(dut.value.value > 1, seed === 3);
    })`,
    failure: /t\.is\(\) failed/,
    isShared: false,
  }),
);
