import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { basename, join } from 'node:path';
import { PACKAGE_ROOT } from '../tb/base/package-root.js';
import { type Pass, pinMainThread } from './turns.js';
import type { Measurement } from './workload.js';

const LINES_OF_A_FAILURE = 20;
/** Node would parse the extra certificates at each start, which takes longer than a small test. */
const NODE_DEFAULTS = { NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined };
/**
 * With BENCH_TURNS set, a program prints this before each slice of its timed work, and then waits
 * for a byte of input.
 */
const TURN_LINE = /^turn (\d+)\n/gm;

export interface Program {
  readonly command: string;
  readonly args: readonly (string | number)[];
  readonly cwd?: string;
  /** Changes to the environment; `undefined` removes a variable. */
  readonly env?: NodeJS.ProcessEnv;
}

export class ProgramError extends Error {}

export interface Started {
  readonly child: ChildProcessWithoutNullStreams;
  /** Resolves with both output streams. */
  readonly ended: Promise<string>;
}

/** `onOutput` sees both output streams so far, each time they grow. */
export function startProgram(
  { command, args, cwd, env }: Program,
  onOutput?: (output: string) => void,
): Started {
  const child = spawn(command, args.map(String), {
    cwd,
    env: { ...process.env, ...NODE_DEFAULTS, ...env },
  });
  // If it has died, its exit tells more than the failed write.
  child.stdin.on('error', () => {});
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      output += text;
      onOutput?.(output);
    });
  }
  const ended = new Promise<string>((resolve, reject) => {
    child.on('error', (error) => reject(new ProgramError(error.message)));
    child.on('close', (status, signal) => {
      if (status === 0) resolve(output);
      else reject(failure(`${basename(command)} ended with ${signal ?? status}`, output));
    });
  });
  return { child, ended };
}

export function runProgram(program: Program, onOutput?: (output: string) => void): Promise<string> {
  const { child, ended } = startProgram(program, onOutput);
  child.stdin.end();
  return ended;
}

async function runInTurns(program: Program, pass: Pass): Promise<string> {
  let turns = 0;
  let passing: Promise<unknown> | undefined;
  const env = { ...program.env, BENCH_TURNS: '1' };
  const { child, ended } = startProgram({ ...program, env }, (output) => {
    const pid = [...output.matchAll(TURN_LINE)][turns]?.[1];
    if (pid === undefined) return;
    if (turns++ === 0) pinMainThread(Number(pid));
    passing = pass().then(() => child.stdin.write('\n'));
  });
  try {
    return await ended;
  } finally {
    await passing;
  }
}

export function failure(what: string, output: string): ProgramError {
  const lines = output.replace(TURN_LINE, '').trimEnd().split('\n').slice(-LINES_OF_A_FAILURE);
  return new ProgramError([what, ...lines].join('\n').trimEnd());
}

/** Runs a program that prints its result as one line of JSON. */
export async function resultOf<Result = Measurement>(
  program: Program,
  pass?: Pass,
): Promise<Result> {
  const output = await (pass ? runInTurns(program, pass) : runProgram(program));
  const line = /^\{".*\}$/m.exec(output);
  if (!line) throw failure(`${basename(program.command)} gave no result`, output);
  return JSON.parse(line[0]);
}

/** One of the programs in bench/canbench/, as compiled, so that no loader runs beside it. */
export function canbenchProgram(name: string, ...args: Program['args']): Program {
  const path = join(PACKAGE_ROOT, 'dist/bench/canbench', `${name}.js`);
  return { command: process.execPath, args: [path, ...args] };
}
