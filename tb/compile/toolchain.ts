import { accessSync, constants, existsSync, realpathSync, statSync } from 'node:fs';
import { basename, delimiter, dirname, join, resolve } from 'node:path';
import { CompileError } from './errors.js';
import { runTool } from './run-tool.js';

export interface Tool {
  readonly command: string;
  /** Arguments that go before all others, as in `CXX="ccache g++"`. */
  readonly args: readonly string[];
  /** The first line of `--version`. */
  readonly version: string;
}

export interface Toolchain {
  readonly verilator: Tool;
  readonly compiler: Tool;
}

/** A tool that is ready, or what is wrong with it and how to put that right. */
export type ToolReport = { readonly name: string } & (
  | { readonly ok: true; readonly tool: Tool }
  | { readonly ok: false; readonly problem: string }
);

const OLDEST_VERILATOR = 5.006;

function installHint(debianPackage: string, macCommand: string): string {
  const command =
    process.platform === 'darwin' ? macCommand : `sudo apt-get install ${debianPackage}`;
  return `Install it with: ${command}`;
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function findProgram(name: string): string | undefined {
  const folders = name.includes('/') ? [''] : (process.env.PATH ?? '').split(delimiter);
  return folders.map((folder) => resolve(folder, name)).find(isProgram);
}

async function versionOf(command: string, args: readonly string[]): Promise<string> {
  const { ok, stdout, errors } = await runTool(command, [...args, '--version']);
  if (!ok) throw new CompileError(`${command} does not run: ${errors.trim()}`);
  return stdout.split('\n')[0].trim();
}

async function findVerilator(): Promise<Tool> {
  const { VERILATOR, VERILATOR_ROOT } = process.env;
  const hint = installHint('verilator', 'brew install verilator');
  const wanted =
    VERILATOR || (VERILATOR_ROOT ? join(VERILATOR_ROOT, 'bin/verilator') : 'verilator');
  const command = findProgram(wanted);
  if (!command) {
    const setting = VERILATOR ? 'VERILATOR' : 'VERILATOR_ROOT';
    const where = wanted === 'verilator' ? 'on PATH' : `at ${wanted}, where ${setting} points`;
    throw new CompileError(`Verilator was not found ${where}. ${hint}`);
  }
  // The Perl wrapper takes longer to start than all the rest of a cache hit.
  const binary = join(dirname(realpathSync(command)), 'verilator_bin');
  const isWrapper = basename(command) === 'verilator' && isProgram(binary);
  const version = await versionOf(isWrapper ? binary : command, []);
  if (!(Number(/^Verilator (\d+\.\d+)/.exec(version)?.[1]) >= OLDEST_VERILATOR)) {
    const needed = `Verilator ${OLDEST_VERILATOR} or newer is needed`;
    throw new CompileError(`${needed}, but ${command} says "${version}". ${hint}`);
  }
  return { command, args: [], version };
}

async function findCompiler(): Promise<Tool> {
  const chosen = process.env.CXX?.trim() ?? '';
  const [name, ...args] = isProgram(chosen) ? [chosen] : chosen.split(/\s+/);
  const command = (name ? [name] : ['g++', 'clang++', 'c++']).map(findProgram).find(Boolean);
  if (!command) {
    const where = name ? `at ${name}, where CXX points` : 'on PATH';
    const hint = installHint('g++', 'xcode-select --install');
    throw new CompileError(`A C++ compiler was not found ${where}. ${hint}`);
  }
  return { command, args, version: await versionOf(command, args) };
}

const found = new Map<string, Promise<Toolchain>>();

/** Throws a usage error that names the first tool missing. */
export function findToolchain(): Promise<Toolchain> {
  const { VERILATOR, VERILATOR_ROOT, CXX, PATH } = process.env;
  const key = JSON.stringify([VERILATOR, VERILATOR_ROOT, CXX, PATH]);
  let toolchain = found.get(key);
  if (!toolchain) {
    toolchain = Promise.all([findVerilator(), findCompiler()]).then(([verilator, compiler]) => ({
      verilator,
      compiler,
    }));
    toolchain.catch(() => found.delete(key));
    found.set(key, toolchain);
  }
  return toolchain;
}

/** The folder with Verilator's headers and runtime. */
export async function verilatorIncludeDir(verilator: Tool): Promise<string> {
  const { stdout } = await runTool(verilator.command, ['--getenv', 'VERILATOR_ROOT']);
  const folder = join(stdout.trim(), 'include');
  if (existsSync(join(folder, 'verilated.h'))) return folder;
  throw new CompileError(`${verilator.command} has no headers in ${folder}; check VERILATOR_ROOT`);
}

export async function findZlib(): Promise<Tool> {
  const { command, args } = await findCompiler();
  const probe = [...args, '-x', 'c++', '-E', '-dM', '-include', 'zlib.h', '/dev/null'];
  const version = /ZLIB_VERSION "(.*)"/.exec((await runTool(command, probe)).stdout)?.[1];
  if (version) return { command, args, version: `zlib ${version}` };
  const hint = installHint('zlib1g-dev', 'brew install zlib');
  throw new CompileError(`Waves need the headers of zlib, which were not found. ${hint}`);
}

/** Looks at every tool, and never throws for one that is missing. */
export function probeToolchain(): Promise<ToolReport[]> {
  const report = (name: string, finding: Promise<Tool>): Promise<ToolReport> =>
    finding.then(
      (tool) => ({ name, ok: true, tool }),
      (error: Error) => ({ name, ok: false, problem: error.message }),
    );
  return Promise.all([
    report('Verilator', findVerilator()),
    report('C++ compiler', findCompiler()),
    report('zlib, for waves', findZlib()),
  ]);
}
