// The same seeds give the same files: in one go, resumed, in shards and on Slurm.
import { execFileSync } from 'node:child_process';
import { appendFileSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import {
  differences,
  passes,
  resultsIn,
  startCanbench,
  textOf,
} from '../regress/testing/commands.js';
import { HELD, onCluster, SLURM, submit } from '../regress/testing/on-cluster.js';
import { alteredRtl, canbench, scratchFolder } from './testing/run-cli.js';

const SCENARIO = 'tx-overtaking';

function sixSeeds(out: string) {
  const runs = ['verify', '--test', SCENARIO, '--seeds', 6, '--coverage', '--hang-timeout', 0];
  return [...runs, '--jobs', 1, '--log', join(out, 'bus.log'), '--out', out];
}

/** The run of this seed stands still, because its log is a pipe that nobody reads. */
function setTrap(out: string, seed: number): string {
  const trap = join(out, `logs/${SCENARIO}-${seed}.log`);
  mkdirSync(join(out, 'logs'));
  execFileSync('mkfifo', [trap]);
  return trap;
}

const whole = scratchFolder();
test.before(async (t) => {
  const { status, stderr } = await canbench(sixSeeds(whole));
  t.is(status, 0, stderr);
  const { tests, coverage } = resultsIn(whole);
  t.is(new Set(tests.map(({ history }) => history)).size, 6);
  t.true(Object.values(coverage).every(({ hit }) => hit > 0));
});

test.serial('after kill -9 and a cut record, --resume gives the same files', async (t) => {
  const out = scratchFolder();
  writeFileSync(join(out, 'results.json'), textOf(whole, 'results.json'));
  const trap = setTrap(out, 3);
  const killed = startCanbench(sixSeeds(out));
  await killed.until('two results', () => passes(killed.output.stdout) === 2);
  process.kill(-killed.pid, 'SIGKILL');
  await killed.ended;
  rmSync(trap);
  t.false(existsSync(join(out, 'results.json')), 'an old report does not speak for this run');
  t.regex((await canbench(['report', out, '--out', scratchFolder()])).stderr, /needs --resume/);

  appendFileSync(join(out, 'journal.jsonl'), '{"position":4,"result":{"na');
  const { status, stdout } = await canbench([...sixSeeds(out), '--resume']);
  t.deepEqual([status, passes(stdout)], [0, 4]);
  t.deepEqual(differences(out, whole), []);
});

test.serial('--resume refuses other options or RTL, and only sets the verdict aside', async (t) => {
  const files = () =>
    ['journal.jsonl', 'results.json', 'bus.log'].map((name) => textOf(whole, name));
  const before = files();
  const rtl = alteredRtl('canfd.sv', 'endmodule', '// edited\nendmodule');
  const changes = ['--frames', 16, '--shard', '1/2', '--rtl', rtl];
  const { status, stderr } = await canbench([...sixSeeds(whole), '--resume', ...changes]);
  t.is(status, 2);
  t.regex(
    stderr,
    /RTL was \w+, and is \w+\n {2}--frames was \d+, and is 16\n {2}--shard was not given/,
  );
  t.deepEqual(files(), before.with(1, ''));
  t.is(textOf(whole, 'results.earlier.json'), before[1]);
  t.is(passes((await canbench([...sixSeeds(whole), '--resume'])).stdout), 0);
  // Each resumed command notes its builds in the journal.
  t.deepEqual(files().slice(1), before.slice(1));
});

test.serial('--log has the runs in their order, with times that go forwards', (t) => {
  const withoutTimes = (log: string): string => log.replace(/^\S+/gm, '');
  const parts = [1, 2, 3, 4, 5, 6].map((seed) => textOf(whole, `logs/${SCENARIO}-${seed}.log`));
  const log = textOf(whole, 'bus.log');
  t.is(withoutTimes(log), withoutTimes(parts.join('')));
  const times = [...log.matchAll(/^\((\d{10}\.\d{6})\) can0 \w+#/gm)].map(([, time]) => +time);
  t.true(times.length >= 12 && times.length === log.split('\n').length - 1);
  t.deepEqual(
    times,
    times.toSorted((a, b) => a - b),
  );
});

test.serial('shards merge into the files of the whole', async (t) => {
  const shards = [1, 2].map(() => scratchFolder());
  for (const [at, out] of shards.entries()) {
    const { stdout } = await canbench([...sixSeeds(out), '--shard', `${at + 1}/2`]);
    t.regex(stdout, /^PASSED: 3 passed.* \(shard \d of 2\)$/m);
  }
  const out = scratchFolder();
  t.is((await canbench(['report', ...shards.toReversed(), '--out', out])).status, 0);
  t.deepEqual(differences(out, whole), ['bus.log']);
});

onCluster('Slurm gets the limits, needs no tools, and gives the same files', async (t, cluster) => {
  const out = scratchFolder();
  const limits = ['--partition', 'night', '--account', 'chips', '--time', '7:00', '--mem', '900M'];
  const tasks = ['--tasks', 2, '--sbatch-arg=--export=ALL,PATH=/nowhere'];
  const { array, ended } = submit(cluster, ...sixSeeds(out), ...SLURM, ...limits, ...tasks);
  const { status, stderr } = await ended;
  t.is(status, 0, stderr);
  t.deepEqual(differences(out, whole), []);
  t.deepEqual(
    cluster.tasksOf(await array(), '%P %a %l %m'),
    Array(2).fill('night chips 7:00 900M'),
  );
});

onCluster(
  'the files are the same after a task is killed and one never runs',
  async (t, cluster) => {
    const out = scratchFolder();
    // Task 1 has the seeds 2 and 5.
    const trap = setTrap(out, 5);
    // Waiting for the files of either task would never end.
    const command = submit(cluster, ...sixSeeds(out), ...HELD, '--jobs', 3, '--file-wait', 100_000);
    const first = await command.array();
    cluster.ask('scancel', `${first}_0`);
    cluster.ask('scontrol', 'release', `${first}_[1-2]`);
    await command.until('seed 2', () => command.output.stdout.includes('seed 2:'));
    cluster.ask('scancel', '--full', '--signal=KILL', `${first}_1`);
    const second = await command.array(2);
    rmSync(trap);
    cluster.ask('scontrol', 'release', second);

    const { status, stderr } = await command.ended;
    t.is(status, 0, stderr);
    t.regex(stderr, /: 6 runs in 3 tasks, the most that the cluster's arrays take$/m);
    t.regex(stderr, /: 3 runs in 3 tasks.* \(retry 1 of 2\)$/m);
    t.deepEqual(differences(out, whole), []);
  },
);

onCluster('a run that has used up its tries fails, with its replay command', async (t, cluster) => {
  const out = scratchFolder();
  const { array, ended } = submit(
    cluster,
    'verify',
    '--test',
    'random-traffic',
    '--out',
    out,
    ...HELD,
    '--retries',
    1,
  );
  for (const nth of [1, 2]) cluster.ask('scancel', await array(nth));
  t.is((await ended).status, 1);
  const { passed, tests } = resultsIn(out);
  t.deepEqual([passed, tests.length], [0, 1]);
  t.regex(tests[0].failure.message, /^Its Slurm task .* without a result\nTried 2 times/);
  t.regex(tests[0].failure.replay, /verify --test random-traffic --seed 1 /);
});

onCluster('Ctrl-C cancels the tasks that run and those that wait', async (t, cluster) => {
  const out = scratchFolder();
  const endless = ['--frames', 1e8, '--seeds', 2, '--jobs', 1, '--log', join(out, 'bus.log')];
  const { array, pid, ended, until } = submit(
    cluster,
    'verify',
    '--test',
    'random-traffic',
    ...endless,
    '--out',
    out,
    ...SLURM,
  );
  const job = await array();
  await until('a frame', () => textOf(out, 'logs/random-traffic-1.log'));
  t.deepEqual(cluster.tasksOf(job, '%T').sort(), ['PENDING', 'RUNNING']);
  process.kill(-pid, 'SIGINT');
  const { status, stdout } = await ended;
  t.is(status, 130);
  t.regex(stdout, /^INCOMPLETE: 0 passed, 0 failed/m);
  await cluster.untilQueueIsEmpty();
  t.deepEqual(cluster.tasksOf(job, '%T'), ['CANCELLED', 'CANCELLED']);
});
