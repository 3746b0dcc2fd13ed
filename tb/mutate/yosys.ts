// Finds Yosys, and runs its scripts through the build cache.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { UsageError } from '../base/usage-error.js';
import { Cache, hashOf } from '../compile/cache/cache.js';
import { runTool, withCore } from '../compile/toolchain/run-tool.js';
import { findProgram, installHint } from '../compile/toolchain/toolchain.js';

export interface Yosys {
  readonly command: string;
  readonly version: string;
  /** It has `read_slang`, which reads nearly all synthesizable SystemVerilog. */
  readonly hasSlang: boolean;
}

export interface YosysScript {
  /** The text of the one file that it reads. */
  readonly input: string;
  /** Takes the paths of that file, and of the one to write. */
  commands(input: string, output: string): string[];
  /** Where it looks for any other file. Such a script's result is not cached. */
  readonly workDir?: string;
}

/** Yosys refused a script. The message is its first errors. */
export class YosysError extends UsageError {}

const MAX_ERRORS_SHOWN = 3;
/** In place of an error, `read_verilog` makes a new wire of a dotted name that it does not know. */
const MISREAD = /^.*Identifier `\S+\.\S+' is implicitly declared.*$/m;

export async function findYosys(): Promise<Yosys> {
  const { YOSYS } = process.env;
  const command = findProgram(YOSYS || 'yosys');
  if (!command) {
    const where = YOSYS ? `at ${YOSYS}, where YOSYS points` : 'on PATH';
    const hint = installHint('yosys', 'brew install yosys');
    throw new UsageError(`Yosys was not found ${where}. ${hint}`);
  }
  const [said, help] = await Promise.all([
    runTool(command, ['-V']),
    runTool(command, ['-Q', '-T', '-p', 'help']),
  ]);
  const version = /^Yosys .*/m.exec(said.stdout)?.[0];
  if (!version) throw new UsageError(`${command} does not run as Yosys. ${said.errors}`.trim());
  return { command, version, hasSlang: /^\s*read_slang\b/m.test(help.stdout) };
}

function firstErrors(output: string): string {
  const errors = [...new Set(output.match(/^.*(\bERROR|\berror):.*$/gm))];
  return errors.slice(0, MAX_ERRORS_SHOWN).join('\n');
}

async function run(yosys: Yosys, script: YosysScript, scratch: string, output: string) {
  const { input, commands, workDir = scratch } = script;
  const pathOf = (path: string): string => relative(workDir, path);
  const [inputFile, scriptFile] = [join(scratch, 'input.sv'), join(scratch, 'script.ys')];
  writeFileSync(inputFile, input);
  writeFileSync(scriptFile, commands(pathOf(inputFile), pathOf(output)).join('\n'));
  const { ok, stdout, errors } = await withCore(() =>
    runTool(yosys.command, ['-s', pathOf(scriptFile)], workDir),
  );
  const log = `${stdout}\n${errors}`;
  if (!ok) throw new YosysError(firstErrors(log) || errors.trim());
  const [misread] = MISREAD.exec(log) ?? [];
  if (misread) throw new YosysError(misread);
}

/** Gives the text of the file that the script writes. */
export async function runYosys(yosys: Yosys, script: YosysScript): Promise<string> {
  const cache = new Cache();
  const key = hashOf([yosys.version, script.input, script.commands('', '')]);
  const entry = join(cache.root, 'netlists', `${key}.txt`);
  if (existsSync(entry)) return readFileSync(entry, 'utf8');
  return cache.withScratch(async (scratch) => {
    const output = join(scratch, 'output');
    await run(yosys, script, scratch, output);
    const text = readFileSync(output, 'utf8');
    if (script.workDir === undefined) await cache.publish(output, entry);
    return text;
  });
}
