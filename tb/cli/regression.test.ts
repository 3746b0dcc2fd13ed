import { appendFileSync, chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import {
  childrenOf,
  differences,
  livingProcesses,
  resultsIn,
  startCanbench,
  textOf,
  until,
} from '../regress/testing/commands.js';
import { alteredRtl, canbench, scratchFolder } from './testing/run-cli.js';

const TRAFFIC = ['verify', '--test', 'random-traffic'];
const SHORT = [...TRAFFIC, '--seeds', 5, '--frames', 15, '--coverage', '--jobs', 1];
const ENDLESS = [...TRAFFIC, '--frames', 1e8];
const FST_END_TIME = 17;
const passes = (stdout: string): number => stdout.match(/^pass /gm)?.length ?? 0;
const groupsGone = (groups: number[]) =>
  !livingProcesses().some(({ group }) => groups.includes(group));

const whole = scratchFolder();
test.before(async (t) => {
  const log = ['--log', join(whole, 'bus.log')];
  t.is((await canbench([...SHORT, ...log, '--out', whole])).status, 0);
});

/** Resolves once its first run is on the bus. */
async function startEndless(...args) {
  const out = scratchFolder();
  const command = startCanbench([...ENDLESS, '--log', join(out, 'bus.log'), '--out', out, ...args]);
  await command.until('a frame', () => textOf(out, 'logs/random-traffic-1.log'));
  return { ...command, out, workers: childrenOf(command.pid) };
}

test.serial('after kill -9 and a cut record, --resume gives the same files', async (t) => {
  const out = scratchFolder();
  const args = [...SHORT, '--log', join(out, 'bus.log'), '--out', out];
  writeFileSync(join(out, 'results.json'), textOf(whole, 'results.json'));
  const killed = startCanbench(args);
  await killed.until('two results', () => passes(killed.output.stdout) >= 2);
  process.kill(-killed.pid, 'SIGKILL');
  await killed.ended;
  t.false(existsSync(join(out, 'results.json')), 'an old report does not speak for this run');
  t.regex((await canbench(['report', out, '--out', scratchFolder()])).stderr, /needs --resume/);

  const kept = textOf(out, 'journal.jsonl').match(/^\{"position".*\n/gm).length;
  appendFileSync(join(out, 'journal.jsonl'), '{"position":4,"result":{"na');
  const { status, stdout } = await canbench([...args, '--resume', '--jobs', 2]);
  t.deepEqual([status, passes(stdout)], [0, 5 - kept]);
  t.deepEqual(differences(out, whole), []);
});

test.serial('--resume refuses other options or RTL, and changes no file', async (t) => {
  const files = () =>
    ['journal.jsonl', 'results.json', 'bus.log'].map((name) => textOf(whole, name));
  const before = files();
  const rtl = alteredRtl('canfd.sv', 'endmodule', '// edited\nendmodule');
  const args = [...SHORT, '--log', join(whole, 'bus.log'), '--out', whole, '--resume'];
  const { status, stderr } = await canbench([
    ...args,
    '--frames',
    16,
    '--shard',
    '1/2',
    '--rtl',
    rtl,
  ]);
  t.is(status, 2);
  t.regex(
    stderr,
    /RTL was \w+, and is \w+\n {2}--frames was 15, and is 16\n {2}--shard was not given/,
  );
  t.deepEqual(files(), before);
});

test.serial('--log has the runs in their order, with times that go forwards', (t) => {
  const withoutTimes = (log: string): string => log.replace(/^\S+/gm, '');
  const parts = [1, 2, 3, 4, 5].map((seed) => textOf(whole, `logs/random-traffic-${seed}.log`));
  const log = textOf(whole, 'bus.log');
  t.is(withoutTimes(log), withoutTimes(parts.join('')));
  const times = [...log.matchAll(/^\((\d{10}\.\d{6})\) can0 \w+#/gm)].map(([, time]) => +time);
  t.true(times.length > 50 && times.length === log.split('\n').length - 1);
  t.deepEqual(
    times,
    times.toSorted((a, b) => a - b),
  );
});

test.serial('shards merge into the files of the whole, but not if one is missing', async (t) => {
  const shards = [1, 2].map(() => scratchFolder());
  for (const [at, out] of shards.entries()) {
    const { stdout } = await canbench([...SHORT, '--shard', `${at + 1}/2`, '--out', out]);
    t.regex(stdout, /^PASSED: [23] passed.* \(shard \d of 2\)$/m);
  }
  const out = scratchFolder();
  t.is((await canbench(['report', ...shards.toReversed(), '--out', out])).status, 0);
  t.deepEqual(differences(out, whole), ['bus.log']);

  const { status, stdout, stderr } = await canbench(['report', shards[0], shards[0], '--out', out]);
  t.is(status, 2);
  t.regex(stdout, /^Shard 2 of 2 is missing\n\nINCOMPLETE: 3 passed/m);
  t.regex(stderr, /Shard 1 of 2 is given twice/);
});

test.serial('an empty shard passes, and builds nothing', async (t) => {
  for (const command of [SHORT, ['conformance', '--test', '7.1.1']]) {
    const out = scratchFolder();
    const { status } = await canbench([...command, '--shard', '7/7', '--out', out], { PATH: '' });
    t.like({ status, ...resultsIn(out) }, { status: 0, passed: 0, failed: 0 });
  }
});

test.serial('a bad shard is a usage error', async (t) => {
  for (const shard of ['0/2', '3/2', '1.5/2', '2', '1/1000000']) {
    const { status, stderr } = await canbench(['verify', '--shard', shard]);
    t.is(status, 2);
    t.regex(stderr, /Write it as I\/N/);
  }
  t.regex(
    (await canbench(['verify', '--shard', '1/2', '--enforce'])).stderr,
    /cannot close coverage/,
  );
});

test.serial('a killed worker fails its run, with the command that replays it', async (t) => {
  const { workers, ended, out } = await startEndless('--backend', 'native');
  process.kill(workers[0], 'SIGKILL');
  const { status, stdout } = await ended;
  t.is(status, 1);
  t.regex(
    stdout,
    /was killed by SIGKILL\n.*\n.*verify --test random-traffic --seed 1 --frames 100000000 --backend native/,
  );
  t.like(resultsIn(out), { passed: 0, failed: 1, incomplete: undefined });
  t.notRegex(textOf(out, 'journal.jsonl'), /"position"/, '--resume tries it again');
});

test.serial('no worker outlives a killed parent, not even a stopped one', async (t) => {
  const { workers, pid, ended } = await startEndless('--seeds', 2, '--jobs', 2);
  process.kill(workers[0], 'SIGSTOP');
  process.kill(pid, 'SIGKILL');
  await ended;
  await until('the workers to end', () => groupsGone(workers));
  t.is(workers.length, 2);
});

function checkInterrupted(t, { status, stdout }, out: string): void {
  t.is(status, 130);
  t.regex(stdout, /^INCOMPLETE: \d+ passed, 0 failed/m);
  t.notRegex(stdout, /PASSED/);
  t.regex(resultsIn(out).incomplete[0], /^Interrupted after \d+ of \d+ runs?; --resume continues$/);
  t.regex(textOf(out, 'junit.xml'), /errors="1".*<error message="Interrupted/s);
  t.regex(textOf(out, 'index.html'), /<h1>Incomplete: .*Interrupted after/s);
}

test.serial(
  'Ctrl-C in a long run leaves whole waves, the log and an incomplete report',
  async (t) => {
    const { pid, ended, out, workers } = await startEndless('--waves');
    process.kill(-pid, 'SIGINT');
    checkInterrupted(t, await ended, out);
    t.true(groupsGone(workers));
    t.regex(textOf(out, 'bus.log'), /can0/);
    // Only on closing does the writer put the end time into the header, and move the hierarchy in.
    const waves = join(out, 'waves/random-traffic-1.fst');
    t.true(readFileSync(waves).readBigUInt64BE(FST_END_TIME) > 0 && !existsSync(`${waves}.hier`));
  },
);

test.serial(
  'SIGTERM ends conformance with the results so far, also past a stopped worker',
  async (t) => {
    const out = scratchFolder();
    const { pid, output, ended } = startCanbench(['conformance', '--jobs', 1, '--out', out]);
    await until('a result', () => passes(output.stdout) > 0);
    const workers = childrenOf(pid);
    process.kill(workers[0], 'SIGSTOP');
    process.kill(pid, 'SIGTERM');
    checkInterrupted(t, await ended, out);
    t.is(resultsIn(out).passed, passes(output.stdout));
    await until('the worker to end', () => groupsGone(workers));
  },
);

test.serial('Ctrl-C in a build ends its tools too', async (t) => {
  const [out, tools] = [scratchFolder(), scratchFolder()];
  const VERILATOR = join(tools, 'verilator');
  writeFileSync(VERILATOR, `#!/bin/sh\necho $$ >"$0.pid"\nsleep 600\n`);
  chmodSync(VERILATOR, 0o755);
  const { pid, ended } = startCanbench([...TRAFFIC, '--out', out], { VERILATOR });
  const tool = Number(await until('the tool to start', () => textOf(`${VERILATOR}.pid`)));
  const { group } = livingProcesses().find((each) => each.pid === tool);
  process.kill(pid, 'SIGINT');
  checkInterrupted(t, await ended, out);
  await until('the tool to end', () => groupsGone([group]));
});
