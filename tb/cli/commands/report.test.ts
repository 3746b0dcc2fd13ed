import { cpSync, existsSync, readdirSync, renameSync, truncateSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import test from 'ava';
import { WAIVER_FILE } from '../../canfd/code-coverage.js';
import { rtlHashOf, SHIPPED_RTL } from '../../canfd/core-build.js';
import { RELEASED_RTL } from '../../canfd/project/released-rtl.js';
import { resultsIn, startCanbench, textOf } from '../../regress/testing/commands.js';
import { bins, passedTest, runFolder } from '../../regress/testing/run-folders.js';
import { summarise } from '../../results/results.js';
import { CORE_HASH, coreRun } from '../testing/core-run.js';
import { alteredRtl, canbench, scratchFolder } from '../testing/run-cli.js';

test('a merged report sums its runs, and can be merged again', async (t) => {
  const [out, next] = [scratchFolder(), scratchFolder()];
  const [one, two, three] = [1, 2, 3].map((seed) => coreRun(seed));
  t.is((await canbench(['report', one, two, '--out', out])).status, 0);
  const { status, stdout } = await canbench(['report', out, three, '--out', next, '--enforce']);
  t.like(resultsIn(next), {
    passed: 3,
    rtl: CORE_HASH,
    coverage: { functional: { hit: 3, total: 4 } },
  });
  t.is(status, 1);
  t.regex(stdout, /^FAIL The functional coverage is 75\.00 %/m);
});

test('a stale waiver is a warning, and under --enforce a failure', async (t) => {
  const rtl = scratchFolder();
  cpSync(SHIPPED_RTL, rtl, { recursive: true });
  const names = ['bin 1', 'bin 2', 'bin 9'];
  const waivers = [{ kind: 'functional', scope: 'group', names, reason: 'Out of reach' }];
  writeFileSync(join(rtl, WAIVER_FILE), JSON.stringify({ formatVersion: 1, waivers }));
  const out = scratchFolder();
  const command = ['report', coreRun(1), '--rtl', rtl, '--out', out];
  const lenient = await canbench(command);
  t.is(lenient.status, 0);
  t.regex(lenient.stdout, /^warning: .*"bin 1" of group was hit/m);
  t.deepEqual(resultsIn(out).coverage.functional, { hit: 1, total: 4, waived: 1 });
  const { stdout } = await canbench([...command, '--enforce']);
  t.regex(stdout, /^FAIL .*"bin 1" of group was hit/m);
  t.regex(stdout, /^FAIL .*"bin 9" matches no/m);
});

test('a failed run fails the merge, and its waves stay in reach', async (t) => {
  const [folder, out] = [scratchFolder(), scratchFolder()];
  const failure = { message: 'wrong', replay: 'true' };
  const failed = { ...passedTest(1), status: 'failed', failure, waves: 'a.fst' };
  writeFileSync(join(folder, 'a.fst'), '');
  writeFileSync(join(folder, 'results.json'), JSON.stringify(summarise([failed], CORE_HASH)));
  t.is((await canbench(['report', folder, '--out', out])).status, 1);
  t.true(existsSync(join(out, resultsIn(out).tests[0].waves)));
});

test('a truncated file gives status 2 and no report', async (t) => {
  const [folder, out] = [coreRun(1), scratchFolder()];
  truncateSync(join(folder, 'results.json'), 100);
  const { status, stderr } = await canbench(['report', folder, '--out', out]);
  t.is(status, 2);
  t.true(stderr.includes(join(folder, 'results.json')));
  t.false(existsSync(join(out, 'index.html')));
});

test('the files that version 0.1.0 wrote open whole', async (t) => {
  const [stored, out] = ['tb/regress/testing/run-0.1.0', scratchFolder()];
  const { status } = await canbench(['report', stored, '--rtl', join(stored, 'rtl'), '--out', out]);
  t.is(status, 1, 'one of its runs failed');
  const [before, after] = [stored, out].map((folder) => {
    const results = resultsIn(folder);
    for (const run of results.tests) run.waves &&= resolve(folder, run.waves);
    return [results, JSON.parse(textOf(folder, 'coverage.json'))];
  });
  t.deepEqual(after, before);
});

test('coverage is not shown on other sources than its own', async (t) => {
  const folder = runFolder(scratchFolder(), 1, bins(4), 'other');
  const { status, stderr } = await canbench(['report', folder, '--out', scratchFolder()]);
  t.is(status, 2);
  t.regex(stderr, /different RTL than that in .*--rtl/);
});

test("a copy of the core's RTL is found again after it and the results have moved", async (t) => {
  const [before, after, downloads] = [scratchFolder(), scratchFolder(), scratchFolder()];
  const rtl = join(before, 'my-rtl');
  renameSync(alteredRtl('canfd.sv', 'endmodule', '// mine\nendmodule'), rtl);
  const run = runFolder(scratchFolder(), 1, bins(4), rtlHashOf({ rtl }));
  const reportIn = (cwd, ...args) => startCanbench(['report', ...args], {}, cwd).ended;
  t.is((await reportIn(before, run, '--rtl', 'my-rtl', '--out', 'shard')).status, 0);
  renameSync(rtl, join(after, 'my-rtl'));
  renameSync(join(before, 'shard'), join(downloads, 'shard'));
  const { status, stderr } = await reportIn(after, join(downloads, 'shard'), '--out', 'merged');
  t.is(status, 0, stderr);
  t.is(JSON.parse(textOf(after, 'merged/project.json')).folder.fromResults, '../my-rtl');
});

test('shards whose runs were all skipped do not merge into a pass', async (t) => {
  const folder = scratchFolder();
  const skipped = { ...passedTest(1), status: 'skipped', skipReason: 'needs more' };
  writeFileSync(join(folder, 'results.json'), JSON.stringify(summarise([skipped], CORE_HASH)));
  t.is((await canbench(['report', folder, '--out', scratchFolder()])).status, 2);
});

test('coverage of the core of an earlier release keeps its sources and waivers', async (t) => {
  const file = 'host/canfd_access.sv';
  const item = { kind: 'line', scope: 'canfd.u_core.u_access', name: 'block', file, line: 38 };
  const [hash] = RELEASED_RTL.keys();
  const [folder, out] = [runFolder(scratchFolder(), 1, [item], hash), scratchFolder()];
  const { status, stderr } = await canbench(['report', folder, '--out', out]);
  t.is(status, 0, stderr);
  t.deepEqual(resultsIn(out).coverage.line, { hit: 0, total: 1, waived: 1 });
  const pages = readdirSync(join(out, 'pages')).map((name) => textOf(out, 'pages', name));
  t.regex(pages.join(), /function automatic logic \[Blocks-1:0\] area/);
});

test('runs from before and after an edit of an included file do not merge', async (t) => {
  const rtl = alteredRtl('canfd.sv', 'endmodule', '`include "extra.svh"\nendmodule');
  const folders = [1, 2].map((seed) => {
    writeFileSync(join(rtl, 'extra.svh'), `localparam integer Extra = ${seed};`);
    return runFolder(scratchFolder(), seed, bins(4), rtlHashOf({ rtl }));
  });
  const out = scratchFolder();
  const { status, stderr } = await canbench(['report', ...folders, '--rtl', rtl, '--out', out]);
  t.is(status, 2);
  t.regex(stderr, /run-2.results\.json comes from different RTL than .*run-1/);
});
