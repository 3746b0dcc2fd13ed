import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { scratchFolder } from '../../cli/testing/run-cli.js';
import { ArrayWatch } from './array-watch.js';

const bin = scratchFolder();
const [queue, cancelled] = ['queue', 'cancelled'].map((name) => join(bin, name));
writeFileSync(join(bin, 'squeue'), `#!/bin/sh\ncat '${queue}'\n`, { mode: 0o755 });
writeFileSync(join(bin, 'scancel'), `#!/bin/sh\necho "$@" >'${cancelled}'\n`, { mode: 0o755 });
process.env.PATH = `${bin}:${process.env.PATH}`;

async function look(state, reason) {
  rmSync(cancelled, { force: true });
  writeFileSync(queue, `0|RUNNING|None|a.sh\n1|${state}|${reason}|a.sh\n`);
  const watch = new ArrayWatch({ id: '7' }, () => {});
  await watch.look(new AbortController().signal);
  return [existsSync(cancelled) && readFileSync(cancelled, 'utf8').trim(), watch.mishapOf(1)];
}

test.serial('a task that Slurm has held is cancelled, in the words of any version', async (t) => {
  for (const [state, reason] of [
    ['PENDING', 'launch failed requeued held'],
    ['PENDING', 'launch_failed_requeued_held'],
    ['PENDING', 'launch failure limit exceeded requeued held'],
    ['PENDING', 'user env retrieval failed requeued held'],
    ['PENDING', 'slurm_cred_create failure, holding job.'],
    ['PENDING', 'JobHoldMaxRequeue'],
    ['PENDING', 'DependencyNeverSatisfied'],
    ['PENDING', 'BadConstraints'],
    ['REQUEUE_HOLD', 'job requeued in held state'],
    ['RESV_DEL_HOLD', 'ReservationDeleted'],
    ['SPECIAL_EXIT', 'job requeued in special exit state'],
  ]) {
    t.deepEqual(await look(state, reason), ['7_1', `never started (${reason})`]);
  }
});

test.serial('a task that waits its turn, or that a person holds, is left alone', async (t) => {
  for (const reason of ['Priority', 'JobHeldUser', 'JobHeldAdmin', 'QOSUsageThreshold']) {
    t.false((await look('PENDING', reason))[0], reason);
  }
});
