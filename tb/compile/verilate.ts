import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join, relative } from 'node:path';
import type { Port } from '../sim/index.js';
import { type CoveragePlan, planCoverage, publicSignals } from './coverage-plan.js';
import { VerilatorOutput } from './coverage-points.js';
import { CompileError } from './errors.js';
import { VERILATOR_FLAGS } from './flags.js';
import { describeModel } from './model-ports.js';
import { patchOutput } from './patch-output.js';
import { PathAliases } from './path-aliases.js';
import { type Request, sourceDirOf } from './request.js';
import { runTool, withCore } from './run-tool.js';
import type { Tool } from './toolchain.js';
import type { BuildVariant } from './variant.js';

/** What Verilator made of a design. File names are relative to its folder. */
export interface Verilated {
  readonly ports: readonly Port[];
  /** The C++ that defines `canbench::createModel`. */
  readonly factory: string;
  /** C++ that runs in every cycle, and C++ that runs once. */
  readonly fast: readonly string[];
  readonly slow: readonly string[];
  /** The parts of Verilator's runtime that it needs. */
  readonly runtime: readonly string[];
  /** What the compiler needs for this C++, and for those parts of the runtime, beyond the usual. */
  readonly cxxFlags: readonly string[];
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

  patchOutput(folder, aliases, coverage !== undefined);
  const read = (name: string) => readFileSync(join(folder, name), 'utf8');
  const makefile = read('Vtop_classes.mk');
  const inputs = [...read('Vtop__verFiles.dat').matchAll(/^S [^"]*"(.*)"$/gm)]
    .map((match) => aliases.restore(match[1]))
    .filter((path) => isAbsolute(path) && !/\/verilator_bin\w*$/.test(path));
  return {
    ...describeModel(read('Vtop.h')),
    fast: listedFiles(makefile, 'CLASSES_FAST|SUPPORT_FAST'),
    slow: listedFiles(makefile, 'CLASSES_SLOW|SUPPORT_SLOW'),
    runtime: listedFiles(makefile, 'GLOBAL_FAST|GLOBAL_SLOW'),
    cxxFlags: [],
    inputs,
    coverage,
  };
}
