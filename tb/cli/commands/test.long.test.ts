import { mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import test from 'ava';
import { avaConfig } from '../../init/templates.js';
import { testFile, userProject } from '../../project/ava/testing/user-project.js';
import {
  checkVerdicts,
  filesOf,
  RARE_CASES,
  USUAL_CASES,
} from '../../project/ava/testing/verdict-suite.js';
import {
  differences,
  livingProcesses,
  startCanbench,
  until,
} from '../../regress/testing/commands.js';

test.serial('crashes, hangs and failed hooks fail the tests that they touch', (t) =>
  checkVerdicts(t, userProject(t, filesOf(RARE_CASES)), RARE_CASES),
);

test.serial("the verdicts are the same in AVA's worker threads", (t) =>
  checkVerdicts(t, userProject(t, filesOf(USUAL_CASES), { workerThreads: true }), USUAL_CASES),
);

for (const [version, leastNode] of [
  [6, 18],
  [8, 22],
]) {
  const declare =
    Number.parseInt(process.versions.node, 10) < leastNode ? test.serial.skip : test.serial;
  declare(`AVA ${version} (on Node ${leastNode} or newer) gives the same verdicts`, async (t) => {
    const cases = { ...USUAL_CASES, crash: RARE_CASES.crash, after: RARE_CASES.after };
    const made = userProject(t, filesOf(cases));
    const { shell, path, write } = made;
    mkdirSync(path('.ava'));
    const install = await shell(`npm install --no-audit --no-fund --prefix .ava ava@${version}`);
    t.is(install.status, 0, install.stderr);
    for (const name of ['ava', '.bin/ava']) {
      rmSync(path(`node_modules/${name}`));
      symlinkSync(path(`.ava/node_modules/${name}`), path(`node_modules/${name}`));
    }
    await checkVerdicts(t, made, cases);

    write('package.json', '{ "type": "module" }');
    write('ava.config.js', avaConfig('test'));
    write(
      'test/a.test.ts',
      testFile("const one: number = await 1; test('a', (t) => t.is(one, 1));"),
    );
    t.regex((await shell('ava')).stdout, /1 test passed/);
    t.regex((await shell('canbench test')).stdout, /1 passed, 0 failed/);

    const body = "let runs = 0; test('a', (t) => t.is(++runs, 1)); console.log('in', process.pid);";
    write('test/a.test.ts', testFile(body));
    const { stdout, stderr } = await shell('canbench test --seeds 3 --jobs 1');
    t.regex(stdout, /3 passed, 0 failed/);
    t.is(new Set(stderr.match(/^in \d+/gm)).size, 1, stderr);
  });
}

test.serial('a project with nothing to run is refused', async (t) => {
  const { shell, write } = userProject(t, {});
  const refusal = async (line, cause) => {
    const { status, stderr } = await shell(line);
    t.is(status, 2, stderr);
    t.regex(stderr, cause);
  };
  await refusal('canbench test', /AVA finds no test files/);
  write('test/a.test.js', testFile("test.skip('a', (t) => t.pass());"));
  await refusal('canbench test', /No selected test ran/);
  await refusal('canbench test test/b.test.js', /no test file in test\/b\.test\.js/);
  await refusal('canbench test --test b', /No test matches "b"/);
  await refusal('canbench test --matrix', /needs `parameterSets`/);
  write('test/b.test.js', testFile(''));
  await refusal('canbench test', /test\/b\.test\.js declares no test/);
  write('test/b.test.js', 'process.exit(0);');
  await refusal('canbench test', /test\/b\.test\.js does not load: process\.exit/);
  write('ava.config.js', 'export default { extensions: 1');
  await refusal('canbench test', /could not be loaded/);
});

test.serial('files and titles choose tests, and a snapshot is compared', async (t) => {
  const { shell, results, write } = userProject(t, {
    'test/a.test.js': testFile(
      "test('same', (t) => t.snapshot(1)); test('Same', (t) => t.pass());",
    ),
    'test/in/b.test.js': testFile("test('same', (t) => t.pass());"),
    'other/c.js': testFile("test('outside', (t) => t.pass());"),
  });
  await shell('AVA_FORCE_CI=not-ci ava');
  const ran = async (words) => {
    t.is((await shell(`${words}`)).status, 0, words);
    return results().tests.map(({ name }) => name);
  };
  t.deepEqual(await ran('canbench test --test same'), [
    'test/a.test.js › same',
    'test/in/b.test.js › same',
  ]);
  t.deepEqual(await ran('canbench test other/c.js'), ['other/c.js › outside']);
  write('test/broken.test.js', 'nothing');
  t.deepEqual(await ran('cd test && canbench test in --out ../build/report'), [
    'test/in/b.test.js › same',
  ]);
  write('test/a.test.js', testFile("test('same', (t) => t.snapshot(2));"));
  t.is((await shell('canbench test test/a.test.js')).status, 1);
});

test.serial('no process and no scratch folder outlives Ctrl-C or a kill', async (t) => {
  const body = `import { writeFileSync } from 'node:fs';
    test('a', () => { writeFileSync('pid', String(process.pid)); for (;;); });`;
  const { path, read, write } = userProject(t, { 'test/a.test.js': testFile(body) });
  mkdirSync(path('.tmp'));
  for (const signal of ['SIGINT', 'SIGKILL']) {
    write('pid', '');
    const command = startCanbench(['test'], { TMPDIR: path('.tmp') }, path('.'));
    const pid = await until('the test to begin', () => Number(read('pid')));
    process.kill(command.pid, signal);
    t.not((await command.ended).status, 0);
    await until('the test to end', () => !livingProcesses().some((other) => other.pid === pid));
    await until('the folder to go', () => !readdirSync(path('.tmp')).join().includes('canbench'));
  }
});

const TWO_DESIGNS = {
  'rtl/add.sv': `module add #(parameter int STEP = 1) (input logic [7:0] a, output logic [7:0] y);
  assign y = a + 8'(STEP);
endmodule`,
  'ip/blink.sv': `module blink (input logic clk, rst, output logic lit);
  localparam logic Off = 0, On = 1;
  logic state;
  always_ff @(posedge clk) state <= rst ? Off : !state;
  assign lit = state;
endmodule`,
  'test/a.test.js': testFile(`import { Clock, compile, covergroup, ns, simulate } from 'canbench';
const Blink = await compile({ sources: ['ip/blink.sv'], top: 'blink' });
const sums = covergroup('sums', (group) => group.point('y', (y) => y, [1, 254, 9]));
test('blinks', (t) => simulate(Blink, {}, async ({ dut }) => {
  const clock = Clock.start(dut.clk, ns(10));
  await clock.reset(dut.rst, { activeLow: false });
  await clock.cycles(4);
  t.is(dut.lit.value, 1);
}));
test('adds', async (t) => {
  const Add = await compile({ sources: ['rtl/add.sv'], top: 'add' });
  await simulate(Add, {}, async ({ dut, sim }) => {
    await sim.timer(ns(1));
    sim.cover(sums).sample(dut.y.value);
    t.true(sim.random.seed < 3);
  });
});`),
  'canbench.config.ts': `import { defineProject } from 'canbench';
export default defineProject({
  parameterSets: [{}, { STEP: -2 }],
  stateMachines: [{ module: 'blink', register: 'state', arcs: { Off: ['On'], On: ['Off'] },
    reset: { signal: 'rst', activeLow: false, state: 'Off' } }],
});`,
};

test.serial('two designs, with parameter sets, coverage, shards and edits', async (t) => {
  const { shell, results, read, edit, path } = userProject(t, TWO_DESIGNS);
  const RUN = 'canbench test --matrix --seeds 3 --coverage';
  const whole = await shell(RUN);
  t.is(whole.status, 1, whole.stderr);
  t.like(results(), { passed: 10, failed: 2, coverage: { arc: { hit: 2, total: 2 } } });
  t.like(results().coverage.functional, { hit: 2, total: 3 });
  t.regex(read('build/report/lcov.info'), /^SF:.*ip\/blink\.sv$/m);

  for (const index of [1, 2]) await shell(`${RUN} --shard ${index}/2 --out build/${index}`);
  t.is((await shell('canbench report build/1 build/2 --out build/merged')).status, 1);
  t.deepEqual(differences(path('build/merged'), path('build/report')), []);

  const unknown = await shell('canbench test --param STEPS=2 --out build/other');
  t.is(unknown.status, 2);
  t.regex(unknown.stderr, /No design has the parameter STEPS\. The tests compile: add, blink/);

  for (const [file, from] of [
    ['test/a.test.js', "test('adds'"],
    ['rtl/add.sv', 'assign'],
  ]) {
    edit(file, from, `  ${from}`);
    t.is((await shell(`${RUN} --resume`)).status, 2, file);
    await shell(`${RUN} --shard 2/2 --out build/2`);
    t.is((await shell('canbench report build/1 build/2 --out build/merged')).status, 2, file);
    edit(file, `  ${from}`, from);
  }
});

test.serial('a test that only a later seed declares cannot fail unnoticed', async (t) => {
  const body = "for (let n = 0; n < process.env.SEED; n++) test('burst ' + n, (t) => t.is(n, 0));";
  const { shell } = userProject(t, { 'test/a.test.js': testFile(body) });
  const { status, stderr } = await shell('canbench test --seeds 2');
  t.is(status, 2);
  t.regex(stderr, /test\/a\.test\.js declares more tests with seed 2/);
});
