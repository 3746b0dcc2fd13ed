// What the commands do to the folder that `--out` names.

import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'ava';
import { claimFolder, REGRESSION_FILES } from '../regress/output-folder.js';
import { resultsIn, startCanbench, textOf } from '../regress/testing/commands.js';
import { coreRun } from './testing/core-run.js';
import { alteredRtl, canbench, run, scratchFolder } from './testing/run-cli.js';

const SHORT = ['verify', '--test', 'tx-overtaking'];
const VERDICTS = ['junit.xml', 'results.json', 'index.html'];
const contentsOf = (folder) =>
  readdirSync(folder).map((name) => [name, name !== 'pages' && textOf(folder, name)]);

const passed = scratchFolder();
test.before(async (t) => {
  t.is((await canbench(['report', coreRun(1), '--out', passed])).status, 0);
});

function copyOfPass() {
  const out = scratchFolder();
  cpSync(passed, out, { recursive: true });
  return out;
}

const broken = alteredRtl('canfd.sv', 'endmodule', 'assign = ;\nendmodule');
for (const [what, args] of Object.entries({
  'a failed build': [...SHORT, '--rtl', broken],
  'a refused option': [...SHORT, '--seed', ''],
  'an unknown case': ['conformance', '--test', 'nothing'],
  'a missing recording': ['replay', 'absent.vcd'],
  'a missing shard': ['report', 'absent'],
})) {
  test.serial(`no pass outlives ${what}, and its results are set aside`, async (t) => {
    const out = copyOfPass();
    t.is((await canbench([...args, '--out', out])).status, 2);
    t.false(VERDICTS.some((name) => existsSync(join(out, name))));
    t.is(textOf(out, 'results.earlier.json'), textOf(passed, 'results.json'));
  });
}

test.serial('a merge into one of its own folders keeps that folder if it fails', async (t) => {
  const out = copyOfPass();
  t.is((await canbench(['report', out, 'absent', '--out', out])).status, 2);
  t.is((await canbench(['report', out, coreRun(2), '--out', out])).status, 0);
  t.is(resultsIn(out).passed, 2);
});

const FOREIGN = {
  'lcov.info': 'TN:\nSF:/src/app.js\nDA:1,1\nend_of_record\n',
  'coverage.json': '{"meta":{"format":3},"files":{}}',
  'index.html': '<!doctype html><title>canbench notes</title>',
  'junit.xml': '<testsuites><testsuite name="pytest"/></testsuites>',
  'results.json': '{"passed":3}',
  'results.earlier.json': '{"passed":3}',
  'project.json': '{"name":"app"}',
  'ucis.xml': '<UCIS writtenBy="another"/>',
  'journal.jsonl': '{"day":1}\n',
};

test('a file that is not ours is refused, alone or among ours, and nothing is touched', (t) => {
  for (const [name, text] of Object.entries(FOREIGN)) {
    for (const out of [scratchFolder(), copyOfPass()]) {
      writeFileSync(join(out, name), text);
      const before = contentsOf(out);
      const error = t.throws(() => claimFolder(out, REGRESSION_FILES));
      t.true(error.isUsageError && error.message.includes(join(out, name)), name);
      t.deepEqual(contentsOf(out), before);
    }
  }
});

test("so are a link, a FIFO and another's waves", (t) => {
  for (const [name, make] of Object.entries({
    'index.html': (path) => symlinkSync(join(passed, 'index.html'), path),
    'junit.xml': (path) => execFileSync('mkfifo', [path]),
    'waves/test-1.fst': (path) => writeFileSync(path, 'theirs'),
  })) {
    const out = scratchFolder();
    mkdirSync(dirname(join(out, name)), { recursive: true });
    make(join(out, name));
    t.true(t.throws(() => claimFolder(out, REGRESSION_FILES)).message.includes(name));
  }
});

test.serial('the refusal has status 2, also after a refused option', async (t) => {
  const out = copyOfPass();
  writeFileSync(join(out, 'lcov.info'), FOREIGN['lcov.info']);
  const before = contentsOf(out);
  for (const args of [SHORT, ['report', passed], [...SHORT, '--seeds', 0]]) {
    t.is((await canbench([...args, '--out', out])).status, 2);
  }
  t.deepEqual(contentsOf(out), before);
});

test.serial('a second run is refused, unless the first was killed', async (t) => {
  const out = scratchFolder();
  const endless = ['verify', '--test', 'random-traffic', '--frames', 1e8];
  const first = startCanbench([...endless, '--out', out]);
  await first.until('its journal', () => textOf(out, 'journal.jsonl').includes('sourceHash'));
  process.kill(first.pid, 'SIGSTOP');
  // As if it had been suspended for hours.
  utimesSync(join(out, '.canbench.lock'), 1, 1);
  const journal = textOf(out, 'journal.jsonl');
  const second = await canbench([...SHORT, '--out', out]);
  t.deepEqual([second.status, textOf(out, 'journal.jsonl')], [2, journal]);
  t.regex(second.stderr, new RegExp(`Another command is writing to .* process ${first.pid}`));

  process.kill(first.pid, 'SIGKILL');
  await first.ended;
  const third = await canbench([...SHORT, '--seed', 'random', '--out', out]);
  t.is(third.status, 0, third.stderr);
  t.is(third.lines[0], `Seed: ${resultsIn(out).tests[0].seed}`);
  t.false(readdirSync(out).some((name) => name.startsWith('.')));
});

test.serial("another machine's lock holds for as long as it is refreshed", async (t) => {
  const out = scratchFolder();
  const lock = join(out, '.canbench.lock');
  mkdirSync(lock);
  t.throws(() => claimFolder(out, REGRESSION_FILES), { message: /Another command is writing/ });
  utimesSync(lock, 1, 1);
  t.is((await canbench(['report', passed, '--out', out])).status, 0);
});

const onLinux = process.platform === 'linux' ? test.serial : test.skip;

onLinux('a full standard output gives status 2 and one line, and a report', async (t) => {
  const out = scratchFolder();
  const script = 'exec "$0" bin/canbench.js report "$1" --out "$2" >/dev/full';
  const { status, stderr } = await run('sh', ['-c', script, process.execPath, passed, out]);
  t.is(status, 2);
  t.regex(stderr, /^canbench: cannot write to standard output: the disk is full$/m);
  t.notRegex(stderr, /^\s+at /m);
  t.is(resultsIn(out).passed, 1);
});

onLinux('a read-only place is not called missing', (t) => {
  t.throws(() => claimFolder('/proc/a/b', REGRESSION_FILES), {
    message: /read-only|permission denied/,
  });
});
