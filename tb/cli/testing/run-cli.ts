import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import test from 'ava';
import { PACKAGE_ROOT } from '../../base/package-root.js';

export interface CliResult {
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;
  readonly lines: string[];
}

type Input = string | Uint8Array;

const BIN = join(PACKAGE_ROOT, 'bin/canbench.js');
const scratch = mkdtempSync(join(tmpdir(), 'canbench ü '));
test.after.always(() => rmSync(scratch, { recursive: true }));

/** A new folder, whose path has a space and a letter outside ASCII. */
export function scratchFolder(): string {
  return mkdtempSync(join(scratch, 'case-'));
}

export function run(command: string, args: string[], env = {}, input?: Input): Promise<CliResult> {
  const options = { cwd: PACKAGE_ROOT, env: { ...process.env, ...env }, maxBuffer: 1 << 28 };
  return new Promise((resolve) => {
    const child = execFile(command, args, options, (error, stdout, stderr) => {
      const status = error ? Number(error.code ?? -1) : 0;
      resolve({ status, stdout, stderr, lines: stdout.split('\n').slice(0, -1) });
    });
    if (input !== undefined) child.stdin?.end(input);
  });
}

/** Runs the built command line, as a user would. */
export function canbench(args: (string | number)[], env = {}): Promise<CliResult> {
  return run(process.execPath, [BIN, ...args.map(String)], env);
}

/** The same, with something on standard input. */
export function canbenchReading(input: Input, args: string[]): Promise<CliResult> {
  return run(process.execPath, [BIN, ...args], {}, input);
}

/** A copy of rtl/ in which `from`, which must occur exactly once in the file, has become `to`. */
export function alteredRtl(file: string, from: string, to: string): string {
  const copy = scratchFolder();
  cpSync(join(PACKAGE_ROOT, 'rtl'), copy, { recursive: true });
  const parts = readFileSync(join(copy, file), 'utf8').split(from);
  if (parts.length !== 2) throw new Error(`"${from}" occurs ${parts.length - 1} times in ${file}`);
  writeFileSync(join(copy, file), parts.join(to));
  return copy;
}
