// Starts the command line, and watches it from outside as a user would.
import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import test from 'ava';
import { PACKAGE_ROOT } from '../../base/package-root.js';

/** Long enough for a build on a busy machine. */
const PATIENCE_MS = 300_000;

const started: ChildProcess[] = [];
// A test that fails must not leave an endless run behind.
test.after.always(() => {
  for (const child of started) child.kill('SIGKILL');
});

export async function until<T>(what: string, look: () => T): Promise<NonNullable<T>> {
  for (const end = performance.now() + PATIENCE_MS; performance.now() < end; await setTimeout(25)) {
    const found = look();
    if (found) return found;
  }
  throw new Error(`Waited in vain for ${what}`);
}

/** It leads a process group, as a command in a terminal does. */
export function startCanbench(args: readonly (string | number)[], env = {}, cwd = PACKAGE_ROOT) {
  const child = spawn(
    process.execPath,
    [join(PACKAGE_ROOT, 'bin/canbench.js'), ...args.map(String)],
    {
      cwd,
      env: { ...process.env, ...env },
      detached: true,
    },
  );
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].on('data', (text) => {
      output[name] += text;
    });
  }
  let hasEnded = false;
  const ended = once(child, 'close').then(([status]) => {
    hasEnded = true;
    return { status, ...output };
  });
  /** Gives up when the command ends. */
  const whileRunning = <T>(what: string, look: () => T) =>
    until(what, () => {
      const found = look();
      if (found || !hasEnded) return found;
      throw new Error(`The command ended before ${what}:\n${output.stdout}${output.stderr}`);
    });
  started.push(child);
  return { pid: child.pid as number, stdin: child.stdin, output, ended, until: whileRunning };
}

/** Without the dead ones that nobody has collected yet. */
export function livingProcesses(): { pid: number; parent: number; group: number }[] {
  return execFileSync('ps', ['-A', '-o', 'pid=,ppid=,pgid=,stat='], { encoding: 'utf8' })
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/))
    .filter(([, , , state]) => !state.startsWith('Z'))
    .map(([pid, parent, group]) => ({ pid: +pid, parent: +parent, group: +group }));
}

export function childrenOf(pid: number): number[] {
  return livingProcesses().flatMap((each) => (each.parent === pid ? [each.pid] : []));
}

export function textOf(...path: string[]): string {
  return existsSync(join(...path)) ? readFileSync(join(...path), 'utf8') : '';
}

export const resultsIn = (folder: string) => JSON.parse(textOf(folder, 'results.json'));

/** The names of the files in which two reports differ. */
export function differences(one: string, other: string): string[] {
  return [
    'results.json',
    'junit.xml',
    'coverage.json',
    'lcov.info',
    'index.html',
    'bus.log',
  ].filter((name) => textOf(one, name) !== textOf(other, name));
}

export const passes = (stdout: string): number => stdout.match(/^pass /gm)?.length ?? 0;
