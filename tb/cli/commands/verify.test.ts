import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { alteredRtl, canbench, run, scratchFolder } from '../testing/run-cli.js';

async function verify(...args) {
  const out = scratchFolder();
  const result = await canbench(['verify', '--test', 'random-traffic', '--out', out, ...args]);
  return { ...result, out, results: JSON.parse(readFileSync(join(out, 'results.json'), 'utf8')) };
}

test.serial('a run leaves its three reports, with a result for each seed', async (t) => {
  const { status, stdout, out, results } = await verify('--seed', 7, '--seeds', 3, '--frames', 30);
  t.is(status, 0, stdout);
  t.like(results, { formatVersion: 1, passed: 3, failed: 0 });
  t.like(
    results.tests,
    [7, 8, 9].map((seed) => ({ name: 'random-traffic', seed, status: 'passed' })),
  );
  t.true(results.tests.every(({ frames, checks }) => frames >= 30 && checks > frames));
  t.true(existsSync(join(out, 'index.html')) && existsSync(join(out, 'junit.xml')));
  t.regex(stdout, /^PASSED: 3 passed, 0 failed/m);
});

test.serial(
  'a seed gives the same history alone, among others, in a worker and with waves',
  async (t) => {
    const together = (await verify('--seeds', 3, '--frames', 20, '--jobs', 2)).results.tests;
    const alone = await verify('--seed', 2, '--frames', 20, '--waves');
    const [{ waves, ...result }] = alone.results.tests;
    t.deepEqual(result, together[1]);
    t.is(new Set(together.map(({ history }) => history)).size, 3);
    t.true(statSync(join(alone.out, waves)).size > 10_000);
  },
);

test.serial('a failure prints a command that gives the same failure, with waves', async (t) => {
  const rtl = alteredRtl(
    'common/canfd_regs_pkg.sv',
    "BtrAddr = 15'h000C;\n  localparam logic [31:0] BtrMask = 32'h007F7FFF",
    "BtrAddr = 15'h000C;\n  localparam logic [31:0] BtrMask = 32'h007F7FFE",
  );
  const { status, stdout, results } = await verify(
    '--seeds',
    8,
    '--frames',
    20,
    '--rtl',
    rtl,
    '--bail',
  );
  t.is(status, 1);
  const { failure } = results.tests.find((each) => each.status === 'failed');
  t.true(stdout.includes(failure.replay));

  const again = await run('sh', ['-c', `${failure.replay} --out "$OUT"`], { OUT: scratchFolder() });
  t.is(again.status, 1);
  t.true(again.stdout.includes(failure.message.split('\n')[0]));
  t.regex(again.stdout, /Waves: .*\.fst/);
});

test('the list names each scenario with its claim', async (t) => {
  t.regex(
    (await canbench(['verify', '--list'])).stdout,
    /^random-traffic +Frames of every format/m,
  );
});
