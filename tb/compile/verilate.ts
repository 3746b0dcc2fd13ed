import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join, relative } from 'node:path';
import type { Port } from '../sim/index.js';
import { type CoveragePlan, planCoverage, publicSignals } from './coverage-plan.js';
import { VerilatorOutput } from './coverage-points.js';
import { CompileError } from './errors.js';
import { VERILATOR_FLAGS } from './flags.js';
import { PathAliases } from './path-aliases.js';
import { type Request, sourceDirOf } from './request.js';
import { runTool, withCore } from './run-tool.js';
import type { Tool } from './toolchain.js';
import type { BuildVariant } from './variant.js';

export interface ModelPort extends Port {
  /** Its name in C++. */
  readonly member: string;
}

/** What Verilator made of a design. File names are relative to its folder. */
export interface Verilated {
  readonly ports: readonly ModelPort[];
  /** Inputs that a bench cannot reach: unpacked arrays. */
  readonly hiddenInputs: readonly string[];
  /** C++ that runs in every cycle, and C++ that runs once. */
  readonly fast: readonly string[];
  readonly slow: readonly string[];
  /** The parts of Verilator's runtime that it needs. */
  readonly runtime: readonly string[];
  /** Every file that was read. */
  readonly inputs: readonly string[];
  readonly coverage?: CoveragePlan;
}

const MAX_ERROR_LINES = 40;

function explain(top: string, output: string): CompileError {
  const unknown = /Parameters from the command line were not found in the design: (.*)/.exec(
    output,
  );
  if (unknown) return new CompileError(`${top} has no parameter ${unknown[1].trim()}`);
  if (/--top-module '.*' was not found/.test(output)) {
    return new CompileError(`the sources have no module "${top}" to use as the top`);
  }
  const errors = output
    .split(/^(?=%)/m)
    .filter((message) => !/^%(Warning|Error: (Exiting due to|Command Failed))/.test(message));
  const lines = (errors.join('').trim() || output.trim()).split('\n');
  const shown =
    lines.length > MAX_ERROR_LINES ? [...lines.slice(0, MAX_ERROR_LINES), '...'] : lines;
  return new CompileError(`${top} does not compile:\n${shown.join('\n')}`);
}

function readPorts(header: string): Pick<Verilated, 'ports' | 'hiddenInputs'> {
  const declarations = header.matchAll(/^\s*VL_(INOUT|IN|OUT)\w*\(&(\w+),(-?\d+),(-?\d+)/gm);
  const ports = [...declarations].map(([, kind, member, left, right]): ModelPort => {
    const name = member
      .replace(/^__SYM__/, '')
      .replace(/__0([\da-f]{2})/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
    const direction = kind === 'IN' ? 'input' : kind === 'OUT' ? 'output' : 'inout';
    return { name, direction, width: Math.abs(Number(left) - Number(right)) + 1, member };
  });
  return {
    ports: ports.sort((a, b) => (a.name < b.name ? -1 : 1)),
    hiddenInputs: [...header.matchAll(/^\s*VL_IN\w*\(\(&(\w+)\)/gm)].map((match) => match[1]),
  };
}

function cppEscaped(text: string): string {
  return [...Buffer.from(text)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
}

/** Adds the calls that kernel/model.h describes, and real paths to the RTL's own messages. */
function addHooks(source: string, aliases: PathAliases): string {
  return source
    .replace(
      /^ +(?=Vtop___024root___eval_nba\(vlSelf\);)/gm,
      '$&canbench::beforeFlipFlops(vlSelf->vlSymsp->_vm_contextp__); ',
    )
    .replace(
      /^ +(?=vlSelf->(\w+)[^=\n]* = VL_RAND_RESET_|VL_RAND_RESET_W\(\d+, vlSelf->(\w+))/gm,
      '$&canbench::seedVariable(vlSelf->name(), "$1$2"); ',
    )
    .replace(/VL_(STOP|FINISH|FATAL)_MT\("[^"]*"/g, (call) => aliases.restore(call, cppEscaped));
}

/** The kernel reads counters and signals directly: no tables of them, and no atomic additions. */
function streamlineCoverage(source: string): string {
  return source
    .replace(/^ +(vlSelf->__vlCoverInsert\(|__Vscope_\w+\.varInsert\().*\n/gm, '')
    .replace(/\S+ (__Vcoverage\[\d+\]);/, 'uint64_t $1{};')
    .replace(/(__Vcoverage\[\d+\])\.fetch_add\(1, std::memory_order_relaxed\)/g, '$1++');
}

function listedFiles(makefile: string, variable: string): string[] {
  const lists = makefile.matchAll(new RegExp(`^VM_(?:${variable}) \\+=((?:.*\\\\\\n)*)`, 'gm'));
  return [...lists].flatMap((list) => list[1].match(/\w+/g) ?? []).map((name) => `${name}.cpp`);
}

/** Translates the design into C++ in `folder`. */
export async function verilate(
  verilator: Tool,
  request: Request,
  variant: BuildVariant,
  folder: string,
): Promise<Verilated> {
  const aliases = new PathAliases(folder);
  const lostFolders = request.files.filter((file) => aliases.leavesFolder(file)).map(dirname);
  const run = async (flags: readonly string[], output: string) => {
    const args = [
      ...VERILATOR_FLAGS,
      ...flags,
      ...['--prefix', 'Vtop', '--Mdir', output, '--top-module', request.top],
      ...request.settings,
      ...[...request.includeDirs, ...lostFolders].map((path) => `-I${aliases.folder(path)}`),
      ...request.files.map((path) => aliases.file(path)),
    ];
    const result = await withCore(() => runTool(verilator.command, args, folder));
    if (!result.ok) throw explain(request.top, aliases.restore(result.errors));
    return new VerilatorOutput(join(folder, output));
  };
  const waveFlags = variant.waves ? ['--trace-fst', '--trace-structs'] : [];
  let coverage: CoveragePlan | undefined;
  if (variant.coverage) {
    // Verilator only lists the toggles. Its own counters take a random start value for a toggle.
    const toggles = await run(['--coverage-toggle'], 'toggles');
    writeFileSync(join(folder, 'public.vlt'), publicSignals(toggles.points(), variant.coverage));
    const model = await run([...waveFlags, '--coverage-line', 'public.vlt'], '.');
    const sourceDir = sourceDirOf(request);
    const points = [...model.points(), ...toggles.points(model)].map((point) => ({
      ...point,
      file: relative(sourceDir, aliases.restore(point.file)),
    }));
    coverage = planCoverage(request.top, points, model.variables(), variant.coverage);
  } else {
    await run(waveFlags, '.');
  }

  // Latin-1 keeps every byte of the RTL's strings as it is.
  for (const name of readdirSync(folder).filter((name) => /^Vtop(.*\.cpp|__Syms\.h)$/.test(name))) {
    const path = join(folder, name);
    const source = addHooks(readFileSync(path, 'latin1'), aliases);
    writeFileSync(path, coverage ? streamlineCoverage(source) : source, 'latin1');
  }
  const read = (name: string) => readFileSync(join(folder, name), 'utf8');
  const makefile = read('Vtop_classes.mk');
  const inputs = [...read('Vtop__verFiles.dat').matchAll(/^S [^"]*"(.*)"$/gm)]
    .map((match) => aliases.restore(match[1]))
    .filter((path) => isAbsolute(path) && !/\/verilator_bin\w*$/.test(path));
  return {
    ...readPorts(read('Vtop.h')),
    fast: listedFiles(makefile, 'CLASSES_FAST|SUPPORT_FAST'),
    slow: listedFiles(makefile, 'CLASSES_SLOW|SUPPORT_SLOW'),
    runtime: listedFiles(makefile, 'GLOBAL_FAST|GLOBAL_SLOW'),
    inputs,
    coverage,
  };
}
