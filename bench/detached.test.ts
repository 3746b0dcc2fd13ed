import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import { scratchFolder } from '../tb/cli/testing/run-cli.js';

const built = (name: string) => JSON.stringify(pathToFileURL(resolve(`dist/bench/${name}.js`)));

/** It keeps a command suspended until there is a file `go`. */
const SCRIPT = `
  import { existsSync, writeFileSync } from 'node:fs';
  import { setTimeout } from 'node:timers/promises';
  import { detached } from ${built('detached')};
  import { timeInTurns } from ${built('suspended')};
  await detached(async () => {
    const command = { command: 'sh', args: ['-c', 'echo $$ > command; kill -STOP $$'] };
    await timeInTurns(command, 10, async () => {
      writeFileSync('copy', String(process.pid));
      writeFileSync('suspended', '');
      while (!existsSync('go')) await setTimeout(20);
    });
    writeFileSync('finished', '');
  });`;

function isAlive(pid: number): boolean {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

async function until(condition: () => boolean): Promise<void> {
  while (!condition()) await setTimeout(20);
}

/** Starts the script as a job of a shell, which runs `last` once it has read a line. */
async function startJob(last: string) {
  const cwd = scratchFolder();
  const path = (name: string) => join(cwd, name);
  writeFileSync(path('script.mjs'), SCRIPT);
  const line = `set -m; "$0" script.mjs & echo $! > job; read; ${last}`;
  const shell = spawn('bash', ['-c', line, process.execPath], { cwd, detached: true });
  await until(() => existsSync(path('suspended')));
  const pids = ['job', 'copy', 'command'].map((name) => Number(readFileSync(path(name), 'utf8')));
  shell.stdin.end('\n');
  const [status] = await once(shell, 'exit');
  return { path, status, job: pids[0], allGone: () => until(() => !pids.some(isAlive)) };
}

const onLinux = process.platform === 'linux' ? test : test.skip;

onLinux('a run with a suspended command outlives its shell and its terminal', async (t) => {
  const { path, job, allGone } = await startJob('exit');
  process.kill(-job, 'SIGHUP');
  writeFileSync(path('go'), '');
  await allGone();
  t.true(existsSync(path('finished')));
});

for (const [signal, expected] of Object.entries({ INT: 130, TERM: 143, KILL: 137 })) {
  onLinux(`SIG${signal} ends a run, and leaves not even a suspended command`, async (t) => {
    const { path, status, allGone } = await startJob(`kill -${signal} %1; wait $!`);
    await allGone();
    t.is(status, expected);
    t.false(existsSync(path('finished')));
  });
}
