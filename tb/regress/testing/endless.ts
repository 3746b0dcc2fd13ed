// A regression that only a signal ends.
import { join } from 'node:path';
import type { ExecutionContext } from 'ava';
import { scratchFolder } from '../../cli/testing/run-cli.js';
import { childrenOf, livingProcesses, resultsIn, startCanbench, textOf } from './commands.js';

const ENDLESS = ['verify', '--test', 'random-traffic', '--frames', 1e8];

export const groupsGone = (groups: number[]) =>
  !livingProcesses().some(({ group }) => groups.includes(group));

/** Resolves once its first run is on the bus. */
export async function startEndless(...args: (string | number)[]) {
  const out = scratchFolder();
  const command = startCanbench([...ENDLESS, '--log', join(out, 'bus.log'), '--out', out, ...args]);
  await command.until('a frame', () => textOf(out, 'logs/random-traffic-1.log'));
  return { ...command, out, workers: childrenOf(command.pid) };
}

export function checkInterrupted(
  t: ExecutionContext,
  { status, stdout }: { status: number; stdout: string },
  out: string,
): void {
  t.is(status, 130);
  t.regex(stdout, /^INCOMPLETE: \d+ passed, 0 failed/m);
  t.notRegex(stdout, /PASSED/);
  t.regex(resultsIn(out).incomplete[0], /^Interrupted after \d+ of \d+ runs?; --resume continues$/);
  t.regex(textOf(out, 'junit.xml'), /errors="1".*<error message="Interrupted/s);
  t.regex(textOf(out, 'index.html'), /<h1>Incomplete: .*Interrupted after/s);
}
