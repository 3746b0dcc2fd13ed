// `--runner slurm` on a real cluster, which these tests start and stop.
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import {
  differences,
  resultsIn,
  startCanbench,
  textOf,
  until,
} from '../regress/testing/commands.js';
import { MAX_ARRAY_SIZE, SlurmCluster, whyNoCluster } from '../regress/testing/slurm-cluster.js';
import { canbench, scratchFolder } from './testing/run-cli.js';

const TRAFFIC = ['verify', '--test', 'random-traffic', '--coverage'];
const SLURM = ['--runner', 'slurm'];
/** Each array then waits until the test releases it. */
const HELD = [...SLURM, '--sbatch-arg=--hold'];
const obstacle = whyNoCluster();
const whole = scratchFolder();
let cluster: SlurmCluster;

function sixSeeds(out: string) {
  return [...TRAFFIC, '--seeds', 6, '--frames', 5, '--log', join(out, 'bus.log'), '--out', out];
}

function onCluster(title: string, body): void {
  if (obstacle) test.serial.skip(`${title} (skipped: ${obstacle})`, body);
  else test.serial(title, body);
}

function start(...args) {
  const command = startCanbench(args, cluster.env);
  /** The number of the nth array that it submits. */
  const array = (nth = 1): Promise<string> =>
    command.until(
      `array ${nth}`,
      () => [...command.output.stderr.matchAll(/^Slurm job (\d+): \d+ runs? in/gm)][nth - 1]?.[1],
    );
  return { ...command, array };
}

function queued(job: string, format: string): string[] {
  const view = ['--noheader', '--array', '--states=all', `--format=${format}`];
  return cluster
    .ask('squeue', ...view, `--jobs=${job}`)
    .trim()
    .split('\n');
}

if (!obstacle) {
  test.before(async (t) => {
    cluster = new SlurmCluster();
    const [local] = await Promise.all([
      canbench([...sixSeeds(whole), '--jobs', 1]),
      cluster.start(),
    ]);
    t.is(local.status, 0, local.stderr);
    t.true(Object.values(resultsIn(whole).coverage).every(({ hit }) => hit > 0));
  });
  test.after.always(() => cluster?.stop());
}

onCluster('an array within the size limit gives the files of a local run', async (t) => {
  const out = scratchFolder();
  const limits = ['--partition', 'night', '--account', 'chips', '--time', '7:00', '--mem', '900M'];
  const withoutTools = '--sbatch-arg=--export=ALL,PATH=/nowhere';
  const { array, ended } = start(...sixSeeds(out), ...SLURM, ...limits, withoutTools);
  const { status, stderr } = await ended;
  t.is(status, 0, stderr);
  t.deepEqual(differences(out, whole), []);
  t.regex(stderr, /6 runs in 3 tasks, the most that the cluster's arrays take$/m);
  t.deepEqual(
    queued(await array(), '%P %a %l %m'),
    Array(MAX_ARRAY_SIZE).fill('night chips 7:00 900M'),
  );
});

onCluster('so do a local shard and a shard on the cluster, once merged', async (t) => {
  const [here, there, out] = [scratchFolder(), scratchFolder(), scratchFolder()];
  await canbench([...sixSeeds(here), '--shard', '1/2', '--jobs', 1]);
  await start(...sixSeeds(there), '--shard', '2/2', ...SLURM, '--tasks', 1).ended;
  t.is((await canbench(['report', here, there, '--out', out])).status, 0);
  t.deepEqual(differences(out, whole), ['bus.log']);
});

onCluster('so does an array of which one task is killed and one never runs', async (t) => {
  const out = scratchFolder();
  // Task 1 has the seeds 2 and 5. A pipe that nobody reads stops it in the second.
  const trap = join(out, 'logs/random-traffic-5.log');
  mkdirSync(join(out, 'logs'));
  execFileSync('mkfifo', [trap]);
  const command = start(...sixSeeds(out), ...HELD, '--hang-timeout', 0, '--tasks', 3);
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
  t.regex(stderr, /: 3 runs in 3 tasks.* \(retry 1 of 2\)$/m);
  t.notRegex(stderr, /waiting for results/i);
  t.deepEqual(differences(out, whole), []);
});

onCluster('a run that has used up its tries fails, with its replay command', async (t) => {
  const out = scratchFolder();
  const { array, ended } = start(...TRAFFIC, '--out', out, ...HELD, '--retries', 1);
  for (const nth of [1, 2]) cluster.ask('scancel', await array(nth));
  t.is((await ended).status, 1);
  const { passed, tests } = resultsIn(out);
  t.deepEqual([passed, tests.length], [0, 1]);
  t.regex(tests[0].failure.message, /^Its Slurm task .* without a result\nTried 2 times/);
  t.regex(tests[0].failure.replay, /verify --test random-traffic --seed 1 /);
});

onCluster('Ctrl-C cancels the tasks that run and those that wait', async (t) => {
  const out = scratchFolder();
  const endless = ['--frames', 1e8, '--seeds', 2, '--jobs', 1, '--log', join(out, 'bus.log')];
  const { array, pid, ended } = start(...TRAFFIC, ...endless, '--out', out, ...SLURM);
  const job = await array();
  await until('a frame', () => textOf(out, 'logs/random-traffic-1.log'));
  t.deepEqual(queued(job, '%T').sort(), ['PENDING', 'RUNNING']);
  process.kill(-pid, 'SIGINT');
  const { status, stdout } = await ended;
  t.is(status, 130);
  t.regex(stdout, /^INCOMPLETE: 0 passed, 0 failed/m);
  await cluster.untilQueueIsEmpty();
  t.deepEqual(queued(job, '%T'), ['CANCELLED', 'CANCELLED']);
});

onCluster('--resume takes over the array of a command that was killed', async (t) => {
  const out = scratchFolder();
  const args = [...sixSeeds(out), ...HELD, '--tasks', 1];
  const killed = start(...args);
  const job = await killed.array();
  process.kill(-killed.pid, 'SIGKILL');
  await killed.ended;

  const next = start(...args, '--resume');
  await next.until('it to wait', () => next.output.stderr.includes(`Waiting for Slurm job ${job}`));
  cluster.ask('scontrol', 'release', job);
  const { status, stderr } = await next.ended;
  t.is(status, 0, stderr);
  t.deepEqual(differences(out, whole), []);
});

onCluster("a refusal is shown in Slurm's words, and the last report stays", async (t) => {
  const before = textOf(whole, 'results.json');
  const { status, stderr } = await start(...sixSeeds(whole), ...SLURM, '--partition', 'no').ended;
  t.is(status, 2);
  t.regex(stderr, /^canbench: Slurm refused the job array:\n.*invalid partition/m);
  t.is(textOf(whole, 'results.json'), before);
});

test("Slurm's options need its runner, and the runner needs Slurm", async (t) => {
  for (const [options, message] of [
    [['--partition', 'night'], /--partition needs --runner slurm/],
    [SLURM, /sbatch was not found on PATH/],
  ]) {
    const args = [...TRAFFIC, ...options, '--out', scratchFolder()];
    const { status, stderr } = await canbench(args, { PATH: '/nowhere' });
    t.is(status, 2);
    t.regex(stderr, message);
  }
});
