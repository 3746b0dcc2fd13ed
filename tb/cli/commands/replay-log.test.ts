import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { testEachLog } from '../../testing/shared-data.js';
import { alteredRtl, canbench, canbenchReading, run, scratchFolder } from '../testing/run-cli.js';

testEachLog('the host reads exactly the expected frames', async (t, log) => {
  const { status, lines, stderr } = await canbench(['replay', log.path]);
  t.is(status, 0, stderr);
  t.deepEqual(lines, log.frames);
});

const LOG = `(1700000000.000000) can0 123#1122
(1700000000.250000) can1 456#R2
(1700000000.500000) can0 20000088#0000040000000000
(1700000000.750000) can0 12345678##1AABB
`;
const FRAMES = ['123#1122', '456#R2', '12345678##1AABB'];
const BROKEN = LOG.replace('456#R2', '456#1');

function saved(content) {
  const path = join(scratchFolder(), 'drive.txt');
  writeFileSync(path, content);
  return path;
}

test('one channel of a pipe is sent at its times, and can-utils reads the bus', async (t) => {
  const log = join(scratchFolder(), 'bus.log');
  const options = ['--channel', 'can0', '--transmit', '--timed', '--bitrate', '250k', '--log', log];
  const { status, lines, stderr } = await canbenchReading(LOG, ['replay', '-', ...options]);
  t.deepEqual([status, lines], [0, [FRAMES[0], FRAMES[2]]]);
  t.regex(stderr, /Bit rate 250000 bit\/s \(given\).*data bit rate 2000000 bit\/s \(default\)/);
  t.regex(stderr, /At 0\.500000 s: stuff error in the log on channel can0/);
  t.regex(stderr, /2 frames sent, 1 error frame in the log/);
  const { stdout } = await run('log2asc', ['-I', log, 'can0']);
  t.regex(stdout, / 0\.000000 1 +123 .* 11 22\n +0\.7(4999|5000)\d CANFD .*12345678x .* AA BB /);
});

test('a malformed line is status 2 after the frames before it, and leaves no report', async (t) => {
  const out = scratchFolder();
  const { status, lines, stderr } = await canbench(['replay', saved(BROKEN), '--out', out]);
  t.deepEqual([status, lines], [2, [FRAMES[0]]]);
  t.regex(stderr, /^canbench: .*drive\.txt:2: \S/m);
  t.false(existsSync(join(out, 'results.json')));
});

test('--skip-invalid goes on, and counts', async (t) => {
  const { status, lines, stderr } = await canbench(['replay', saved(BROKEN), '--skip-invalid']);
  t.deepEqual([status, lines], [0, [FRAMES[0], FRAMES[2]]]);
  t.regex(stderr, /Skipped .*drive\.txt:2: .*1 invalid entry skipped/s);
});

test('a core with a wrong CRC fails the replay, and its report says so', async (t) => {
  const rtl = alteredRtl('transfer/canfd_frame_check.sv', "21'h102899", "21'h102891");
  const [log, out] = [saved(`123#11\n123##0${'5A'.repeat(20)}\n`), scratchFolder()];
  const { status, lines, stderr } = await canbench(['replay', log, '--rtl', rtl, '--out', out]);
  t.deepEqual([status, lines], [1, ['123#11']]);
  t.regex(stderr, /can_phy_tx.*npx canbench replay .* --waves/s);
  t.like(JSON.parse(readFileSync(join(out, 'results.json'), 'utf8')), { passed: 0, failed: 1 });
});

const file = saved(LOG);
const REFUSED = [
  ['an empty file', [saved('')], /is empty/],
  ['a list of frames with --timed', [saved('123#11\n'), '--timed'], /gives no times/],
  ['a log over the input', [file, '--log', file], /would overwrite/],
];

for (const [what, args, message] of REFUSED) {
  test(`${what} is refused`, async (t) => {
    const { status, lines, stderr } = await canbench(['replay', ...args]);
    t.deepEqual([status, lines], [2, []]);
    t.regex(stderr, message);
  });
}

test("a replay's coverage adds to a regression's", async (t) => {
  const [regression, replay, merged] = [scratchFolder(), scratchFolder(), scratchFolder()];
  const passes = async (...args) => {
    const { status, stderr } = await canbench(args);
    t.is(status, 0, stderr);
    return JSON.parse(readFileSync(join(args.at(-1), 'results.json'), 'utf8'));
  };
  const verify = ['verify', '--test', 'random-traffic', '--seeds', 1, '--frames', 2, '--jobs', 1];
  const parts = [
    await passes(...verify, '--coverage', '--out', regression),
    await passes('replay', file, '--coverage', '--out', replay),
  ];
  const sum = await passes('report', regression, replay, '--out', merged);
  t.like(parts[1].tests, [{ name: 'replay', status: 'passed', frames: FRAMES.length }]);
  t.is(sum.passed, parts[0].passed + 1);
  for (const kind of ['toggle', 'functional']) {
    t.true(
      parts.every(({ coverage }) => sum.coverage[kind].hit > coverage[kind].hit),
      kind,
    );
  }
});
