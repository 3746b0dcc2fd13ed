// Times a canbench command in turns, by suspending it as Ctrl-Z does.
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { type Program, startProgram } from './program.js';
import type { Pass } from './turns.js';

const POLL_MS = 1;

function isRunning(pid: number | undefined): boolean {
  try {
    return !/\) [TZ] /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** The seconds in which the command ran. Without Linux's /proc it runs in one piece. */
export async function timeInTurns(program: Program, turnMs: number, pass: Pass): Promise<number> {
  let seconds = 0;
  let start = performance.now();
  const { child, ended } = startProgram(program);
  const end = ended.then(
    () => true,
    () => true,
  );
  const endsInTurn = () => Promise.race([end, setTimeout(turnMs, false, { ref: false })]);
  while (existsSync('/proc/self/stat') && !(await endsInTurn())) {
    child.kill('SIGTSTP');
    // It may be too busy to stop at once, and that time counts.
    while (isRunning(child.pid)) await setTimeout(POLL_MS);
    seconds += (performance.now() - start) / 1000;
    await pass();
    start = performance.now();
    child.kill('SIGCONT');
  }
  await ended;
  return seconds + (performance.now() - start) / 1000;
}
