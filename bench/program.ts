import { spawn } from 'node:child_process';
import { basename, join } from 'node:path';
import { PACKAGE_ROOT } from '../tb/compile/package-root.js';
import type { Measurement } from './workload.js';

const LINES_OF_A_FAILURE = 20;
/** Node would parse the extra certificates at each start, which takes longer than a small test. */
const NODE_DEFAULTS = { NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined };

export interface Program {
  readonly command: string;
  readonly args: readonly (string | number)[];
  readonly cwd?: string;
  /** Changes to the environment; `undefined` removes a variable. */
  readonly env?: NodeJS.ProcessEnv;
}

export class ProgramError extends Error {}

/** Resolves with both output streams. `onOutput` sees all of them so far, each time they grow. */
export function runProgram(
  { command, args, cwd, env }: Program,
  onOutput?: (output: string) => void,
): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = spawn(command, args.map(String), {
      cwd,
      env: { ...process.env, ...NODE_DEFAULTS, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => {
        output += text;
        onOutput?.(output);
      });
    }
    child.on('error', (error) => reject(new ProgramError(error.message)));
    child.on('close', (status, signal) => {
      if (status === 0) resolve(output);
      else reject(failure(`${basename(command)} ended with ${signal ?? status}`, output));
    });
  });
}

export function failure(what: string, output: string): ProgramError {
  const lines = output.trimEnd().split('\n').slice(-LINES_OF_A_FAILURE);
  return new ProgramError([what, ...lines].join('\n').trimEnd());
}

/** Runs a program that prints its result as one line of JSON. */
export async function resultOf<Result = Measurement>(program: Program): Promise<Result> {
  const output = await runProgram(program);
  const line = /^\{".*\}$/m.exec(output);
  if (!line) throw failure(`${basename(program.command)} gave no result`, output);
  return JSON.parse(line[0]);
}

/** One of the programs in bench/canbench/, as compiled, so that no loader runs beside it. */
export function canbenchProgram(name: string, ...args: Program['args']): Program {
  const path = join(PACKAGE_ROOT, 'dist/bench/canbench', `${name}.js`);
  return { command: process.execPath, args: [path, ...args] };
}
