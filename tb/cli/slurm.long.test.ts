// The rarer turns of `--runner slurm`. regression.test.ts has the usual ones.
import test from 'ava';
import { differences, resultsIn, textOf } from '../regress/testing/commands.js';
import { HELD, onCluster, SLURM, submit } from '../regress/testing/on-cluster.js';
import { canbench, scratchFolder } from './testing/run-cli.js';

const RUNS = ['verify', '--test', 'random-traffic', '--seeds', 2, '--frames', 5];
const whole = scratchFolder();
test.before(async (t) => t.is((await canbench([...RUNS, '--out', whole])).status, 0));

/** Leaves an array that is held in the queue, and gives its number. */
async function abandonArray(cluster, out: string): Promise<string> {
  const { array, pid, ended } = submit(cluster, ...RUNS, '--out', out, ...HELD, '--tasks', 1);
  const job = await array();
  process.kill(-pid, 'SIGKILL');
  await ended;
  return job;
}

onCluster('--resume takes over the array of a command that was killed', async (t, cluster) => {
  const out = scratchFolder();
  const job = await abandonArray(cluster, out);
  const next = submit(cluster, ...RUNS, '--out', out, ...HELD, '--resume');
  await next.until('it waits', () => next.output.stderr.includes(`Waiting for Slurm job ${job}`));
  cluster.ask('scontrol', 'release', job);
  const { status, stderr } = await next.ended;
  t.is(status, 0, stderr);
  t.deepEqual(differences(out, whole), []);
});

onCluster('without --resume, the next command cancels that array', async (t, cluster) => {
  const out = scratchFolder();
  const job = await abandonArray(cluster, out);
  t.is((await submit(cluster, ...RUNS, '--out', out).ended).status, 0);
  t.deepEqual(cluster.tasksOf(job, '%T'), ['CANCELLED']);
});

onCluster('conformance gives the same files in a task with two workers', async (t, cluster) => {
  const [here, there] = [scratchFolder(), scratchFolder()];
  const cases = ['conformance', '--test', '7.1.[1-3]', '--quick'];
  await canbench([...cases, '--out', here]);
  const task = ['--tasks', 1, '--sbatch-arg=--cpus-per-task=2'];
  await submit(cluster, ...cases, '--out', there, ...SLURM, ...task).ended;
  t.is(resultsIn(there).passed, 3);
  t.deepEqual(differences(there, here), []);
});

onCluster(
  "a refusal is shown in Slurm's words, and the last pass is set aside",
  async (t, cluster) => {
    const before = textOf(whole, 'results.json');
    const args = [...RUNS, '--out', whole, ...SLURM, '--partition', 'none'];
    const { status, stderr } = await submit(cluster, ...args).ended;
    t.is(status, 2);
    t.regex(stderr, /^canbench: Slurm refused the job array:\n.*invalid partition/m);
    for (const name of ['results.json', 'junit.xml', 'index.html']) t.is(textOf(whole, name), '');
    t.is(textOf(whole, 'results.earlier.json'), before);
  },
);

test("Slurm's options need its runner, and the runner needs Slurm", async (t) => {
  for (const [options, message] of [
    [['--partition', 'night'], /--partition needs --runner slurm/],
    [SLURM, /sbatch was not found on PATH/],
  ]) {
    const args = [...RUNS, ...options, '--out', scratchFolder()];
    const { status, stderr } = await canbench(args, { PATH: '/nowhere' });
    t.is(status, 2);
    t.regex(stderr, message);
  }
});
