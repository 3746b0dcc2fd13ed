// The sides of a workload run side by side, one at a time, in short turns. So all meet the same
// machine, however its speed drifts.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

/** Lets each of the others have a turn, and resolves when it is the caller's again. */
export type Pass = () => Promise<void>;

/** Starts each in its first turn. If one fails, the others end before this rejects. */
export async function inTurns(players: readonly ((pass: Pass) => Promise<void>)[]): Promise<void> {
  const waiting: (() => void)[] = [];
  const ownTurn = () => new Promise<void>((resolve) => waiting.push(resolve));
  const handOn = () => waiting.shift()?.();
  const pass: Pass = () => {
    const turn = ownTurn();
    handOn();
    return turn;
  };
  const games = players.map((play) =>
    ownTurn()
      .then(() => play(pass))
      .finally(handOn),
  );
  handOn();
  await Promise.allSettled(games);
  await Promise.all(games);
}

/**
 * Each virtual core drifts on its own, so the main threads of all sides get the same one. Their
 * other threads stay free. It does nothing without Linux's `taskset`.
 */
export function pinMainThread(pid: number): void {
  const status = '/proc/self/status';
  if (!existsSync(status)) return;
  const core = /^Cpus_allowed_list:.*?(\d+)$/m.exec(readFileSync(status, 'utf8'))?.[1];
  if (core) spawnSync('taskset', ['--pid', '--cpu-list', core, `${pid}`], { stdio: 'ignore' });
}
