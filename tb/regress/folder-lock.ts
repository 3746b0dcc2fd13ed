// Keeps two commands from writing into one folder.
import { existsSync, readFileSync, readlinkSync, realpathSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { lockSync } from 'proper-lockfile';
import { fileError, orUndefined } from '../base/file-error.js';
import { writeWhole } from '../base/output-path.js';
import { UsageError } from '../base/usage-error.js';

const LOCK = '.canbench.lock';
/** Three lines: where the lock was taken, the id of its process, and when that began. */
const OWNER = '.canbench.owner';
/** The owner refreshes its lock. From another machine, only the lack of that shows its death. */
const STALE_SECONDS = 30;

/** Containers may share a host's name without sharing its processes. */
function placeOf(folder: string): string {
  const namespace = orUndefined(() => readlinkSync('/proc/self/ns/pid'));
  return JSON.stringify([hostname(), namespace, realpathSync(folder)]);
}

/** Tells a process from a later one with its id, where there is a /proc. Undefined if it has ended. */
function startOf(pid: number): string | undefined {
  if (!existsSync('/proc/self/stat')) return orUndefined(() => process.kill(pid, 0) && 'unknown');
  const stat = orUndefined(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  const fields = stat?.slice(stat.lastIndexOf(')') + 2).split(' ');
  return fields?.[0] === 'Z' ? undefined : fields?.[19];
}

/** The lock lasts until this process ends. */
export function lockFolder(folder: string): void {
  const [lock, owner] = [join(folder, LOCK), join(folder, OWNER)];
  const inUse = (detail: string): UsageError =>
    new UsageError(
      `Another command is writing to ${folder}; wait for it, or choose another --out (${detail})`,
    );

  const here = placeOf(folder);
  const [place, pid, start] = orUndefined(() => readFileSync(owner, 'utf8').split('\n')) ?? [];
  // On one machine there is no need to guess: a suspended owner keeps the lock, a killed one loses it.
  if (place === here) {
    if (startOf(Number(pid)) === start) throw inUse(`it is process ${pid}`);
    for (const path of [owner, lock]) rmSync(path, { force: true, recursive: true });
  }
  try {
    lockSync(folder, {
      lockfilePath: lock,
      stale: STALE_SECONDS * 1000,
      onCompromised: () => console.error(`Warning: another command may be writing to ${folder}`),
    });
  } catch (cause) {
    if (Object(cause).code !== 'ELOCKED') throw fileError('write', folder, cause);
    throw inUse(`if it was killed, the folder is free after ${STALE_SECONDS} s`);
  }
  writeWhole(owner, [here, process.pid, startOf(process.pid)].join('\n'));
  process.once('exit', () => rmSync(owner, { force: true }));
}
