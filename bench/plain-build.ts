import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Cache, hashFile, hashOf } from '../tb/compile/cache/cache.js';
import {
  type CompileOptions,
  CXX_OPTIMISATION_FLAGS,
  compile,
  findToolchain,
  resolveRequest,
  VERILATOR_FLAGS,
  verilatorIncludeDir,
} from '../tb/compile/index.js';
import { allJobs, withCore } from '../tb/compile/toolchain/run-tool.js';
import { runVerilator } from '../tb/compile/toolchain/toolchain.js';
import { flagsOfRelease } from '../tb/compile/toolchain/verilator-versions.js';
import type { Port } from '../tb/sim/index.js';
import { failure, runProgram } from './program.js';

const RUNTIME = ['verilated.cpp', 'verilated_threads.cpp'];

/** What turns Verilator's model into a peer's program. */
export interface Wrapping {
  /** For the message while it builds. */
  readonly name: string;
  /** The C++ file with `main`. */
  readonly main: string;
  /** The other files of ours that it includes. */
  readonly headers?: readonly string[];
  /** Files to put beside the model, by name. Verilator reads those that end in `.vlt`. */
  readonly files: (ports: readonly Port[]) => Record<string, string>;
  /** The parts of Verilator's runtime that it needs besides the usual. */
  readonly runtime?: readonly string[];
  readonly verilatorFlags?: readonly string[];
  readonly cxxFlags?: readonly string[];
  readonly linkFlags?: readonly string[];
}

/**
 * Builds a design with nothing of canbench in it, but with canbench's tools and flags. The program
 * is named after the top module. Returns its folder, which is in the build cache.
 */
export async function buildPlain(
  design: CompileOptions,
  wrapping: Wrapping,
  onProgress: (message: string) => void,
): Promise<string> {
  const { main, headers = [], cxxFlags = [], linkFlags = [] } = wrapping;
  const { verilator, compiler } = await findToolchain();
  const { top, files, settings } = resolveRequest(design);
  const include = await verilatorIncludeDir(verilator);
  const verilatorFlags = [
    ...VERILATOR_FLAGS,
    ...flagsOfRelease(verilator),
    ...(wrapping.verilatorFlags ?? []),
  ];
  const flags = [...CXX_OPTIMISATION_FLAGS, ...cxxFlags, '-w', '-pthread'];
  const search = ['-I.', `-I${include}`, `-I${join(include, 'vltstd')}`];
  const cache = new Cache();
  const pathOf = (name: string, key: unknown) =>
    join(cache.root, 'peers', `${name}-${hashOf([verilator.version, compiler, flags, key])}`);
  const extras = wrapping.files(
    (await compile({ ...design, backend: 'native', onProgress })).ports,
  );
  const inputs = [...files, main, ...headers].map(hashFile);
  const folder = pathOf(top, [inputs, extras, verilatorFlags, settings, linkFlags]);
  if (existsSync(folder)) return folder;

  return cache.withScratch(async (cwd) => {
    const cxx = (...args: string[]) =>
      withCore(() =>
        runProgram({ command: compiler.command, args: [...compiler.args, ...args], cwd }),
      );

    onProgress(`Compiling ${top} for ${wrapping.name}`);
    for (const [name, text] of Object.entries(extras)) writeFileSync(join(cwd, name), text);
    const controls = Object.keys(extras).filter((name) => name.endsWith('.vlt'));
    const naming = ['--prefix', 'Vtop', '--Mdir', '.', '--top-module', top];
    const args = [...verilatorFlags, ...naming, ...settings, ...controls];
    const { ok, errors } = await runVerilator(verilator, [...args, ...files], cwd);
    if (!ok) throw failure('Verilator failed', errors);
    const model = readdirSync(cwd).filter((name) => name.endsWith('.cpp'));
    const slow = model.filter((name) => name.includes('__Slow'));

    // One unit lets the compiler inline the whole model into the harness.
    const unit = async (name: string, sources: string[], ...extra: string[]) => {
      writeFileSync(
        join(cwd, `${name}.cc`),
        sources.map((file) => `#include "${file}"\n`).join(''),
      );
      await cxx(...flags, ...search, ...extra, '-c', `${name}.cc`);
      return `${name}.o`;
    };
    const runtimeObject = async (source: string) => {
      const object = `${pathOf(source, include)}.o`;
      if (!existsSync(object)) await cache.publish(join(cwd, await unit(source, [source])), object);
      return object;
    };
    const objects = await allJobs([
      unit('fast', [...model.filter((name) => !slow.includes(name)), main]),
      unit('slow', slow, '-O0'),
      ...[...RUNTIME, ...(wrapping.runtime ?? [])].map(runtimeObject),
    ]);
    await cache.withScratch(async (result) => {
      await cxx(...flags, ...objects, ...linkFlags, '-o', join(result, top));
      await cache.publish(result, folder);
    });
    return folder;
  });
}
