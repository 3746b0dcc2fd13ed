// The whole flow on other people's RTL, with canbench installed from its tarball outside the checkout.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import test from 'ava';
import { PACKAGE_ROOT } from '../../tb/base/package-root.js';
import { differences, resultsIn, textOf } from '../../tb/regress/testing/commands.js';
import { onCluster } from '../../tb/regress/testing/on-cluster.js';
import { PythonPackage } from '../python-package.js';
import { shellIn } from './testing/tutorial.js';

const RTL = new PythonPackage(
  'outside-designs',
  'pythondata-cpu-picorv32==1.0.post218',
  'pythondata-cpu-cv32e40p==1.0.1.post1909',
);

const DESIGNS = [
  {
    top: 'picorv32',
    source: 'pythondata_cpu_picorv32/verilog/picorv32.v',
    bench: 'picorv32-program.ts',
    fault: ['alu_out = reg_op1 ^ reg_op2;', 'alu_out = reg_op1 | reg_op2;'],
    failure: /^At [\d.]+ [nu]s: t\.is\(\) failed: xor\ntest\/own\.test\.ts:\d+: /,
  },
  {
    top: 'cv32e40p_alu_div',
    source: 'pythondata_cpu_cv32e40p/system_verilog/rtl/cv32e40p_alu_div.sv',
    bench: 'divider-results.ts',
    fault: ['(AReg_DP > BReg_DP) ^', '(AReg_DP[30:0] > BReg_DP[30:0]) ^'],
    failure: /^At [\d.]+ [nu]s: t\.is\(\) failed\ntest\/own\.test\.ts:\d+: /,
  },
];

const root = mkdtempSync(join(tmpdir(), 'canbench-outside-'));
test.after.always(() => rmSync(root, { recursive: true }));
// The designs share Verilator's runtime.
const CANBENCH_CACHE = join(root, 'cache');
let tarball: string;
let packages: string;

test.before(async () => {
  await RTL.install();
  const shell = shellIn(root);
  const sitePackages = 'import sysconfig; print(sysconfig.get_path("purelib"))';
  packages = (await shell`${RTL.program('python')} -c ${sitePackages}`).stdout.trim();
  tarball = join(root, (await shell`npm pack --ignore-scripts ${PACKAGE_ROOT}`).stdout.trim());
});

for (const { top, source, bench, fault, failure } of DESIGNS) {
  const folder = join(root, `${top} prøject`);
  const rtl = join(folder, 'rtl', basename(source));
  const out = (name: string) => join(folder, 'build', name);
  const FAULTY_RUN = 'npx canbench test --seeds 4 --coverage';
  const run = async (t, statuses, line, env = {}) => {
    const { exitCode, stdall } = await shellIn(folder, { ...env, CANBENCH_CACHE })`sh -c ${line}`;
    t.true([statuses].flat().includes(exitCode), `${line}\n${stdall}`);
    return stdall;
  };

  test.serial(`${top}: init, 20 seeds with coverage, mutants and the report`, async (t) => {
    cpSync(join(packages, source), rtl);
    await run(t, 0, `npm install --save-dev --no-audit --prefix . '${tarball}'`);
    await run(t, 0, `npx canbench init --top ${top}`);
    cpSync(join(import.meta.dirname, 'testing/benches', bench), join(folder, 'test/own.test.ts'));
    await run(t, 0, 'npx canbench test --seeds 20 --coverage');
    const { tests, coverage } = resultsIn(out('report'));
    t.is(new Set(tests.map(({ seed }) => seed)).size, 20);
    t.true(coverage.line.hit > 0 && coverage.toggle.hit < coverage.toggle.total);
    t.true(textOf(out('report'), 'lcov.info').includes(basename(source)));

    // These tests are far from complete, so some faults survive.
    await run(t, 1, 'npx canbench mutate --project . --count 10');
    const { mutants } = JSON.parse(textOf(out('mutate'), 'mutants.json'));
    t.is(mutants.length, 10);
    await run(t, [0, 1], 'npx canbench report build/report build/mutate --out build/all');
    const page = textOf(out('all'), 'index.html');
    t.true(page.includes(top));
    t.notRegex(page, /\bCAN\b|canfd|conformance/);
  });

  test.serial(`${top}: a planted fault fails, and so do its replay and the shards`, async (t) => {
    writeFileSync(rtl, readFileSync(rtl, 'utf8').replace(fault[0], fault[1]));
    await run(t, 1, `${FAULTY_RUN} --out build/local`);
    const first = resultsIn(out('local')).tests.find((result) => result.failure);
    t.regex(first.failure.message, failure);
    t.is(first.failure.detail.ports.end, first.failure.time);

    await run(t, 1, first.failure.replay);
    const [replayed] = resultsIn(out('replay')).tests;
    t.deepEqual(replayed.failure, first.failure);
    t.true(readFileSync(join(out('replay'), replayed.waves)).length > 0);

    for (const index of [1, 2]) {
      await run(t, [0, 1], `${FAULTY_RUN} --shard ${index}/2 --out build/${index}`);
    }
    await run(t, 1, 'npx canbench report build/1 build/2 --out build/merged');
    t.deepEqual(differences(out('merged'), out('local')), []);
  });

  onCluster(`${top}: Slurm gives the same files`, async (t, { env }) => {
    await run(t, 1, `${FAULTY_RUN} --runner slurm --tasks 2 --out build/slurm`, env);
    t.deepEqual(differences(out('slurm'), out('local')), []);
  });
}
