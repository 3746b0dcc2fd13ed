// Lets a long run outlive its shell. When a shell exits, the system sends SIGHUP to each of its jobs
// that has a suspended process, and Node undoes `nohup`. So the work runs in a session of its own.
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { signalGroup } from '../tb/base/signal-group.js';

const POLL_MS = 20;
const POLLS = 150;

function isGroupAlive({ pid }: ChildProcess): boolean {
  try {
    return pid !== undefined && process.kill(-pid, 0);
  } catch {
    return false;
  }
}

/** A suspended command only heeds its signal once it runs, and may be just about to stop. */
async function endGroup(leader: ChildProcess): Promise<void> {
  signalGroup(leader, 'SIGTERM');
  for (let poll = 0; poll < POLLS && isGroupAlive(leader); poll++) {
    signalGroup(leader, 'SIGCONT');
    await setTimeout(POLL_MS);
  }
  signalGroup(leader, 'SIGKILL');
}

/** Stands in for the copy: Ctrl-C and `kill` end it and all that it has started. */
async function superviseCopy(): Promise<void> {
  const copy = fork(process.argv[1], process.argv.slice(2), { detached: true });
  process.on('SIGHUP', () => {});
  for (const signal of ['SIGINT', 'SIGQUIT', 'SIGTERM'] as const) {
    process.on(signal, () => copy.kill(signal === 'SIGQUIT' ? 'SIGTERM' : signal));
  }
  const [status, signal] = await once(copy, 'exit');
  await endGroup(copy);
  process.exitCode = status ?? 128 + constants.signals[signal as NodeJS.Signals];
}

/** Starts this program again in a new session, where the same call runs `work`. */
export async function detached(work: () => Promise<void>): Promise<void> {
  if (!process.channel) return superviseCopy();
  // Its terminal may be gone.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  // The first process was killed outright, and cannot clean up.
  process.on('disconnect', () => {
    process.kill(0, 'SIGCONT');
    process.kill(0, 'SIGTERM');
  });
  process.channel.unref();
  await work();
}
