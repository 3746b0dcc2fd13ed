// Builds a design into a program of a peer: with canbench's tools and flags, but not its kernel.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PACKAGE_ROOT } from '../tb/base/package-root.js';
import { Cache, hashFile, hashOf } from '../tb/compile/cache/cache.js';
import { hashesIn, KERNEL_DIR } from '../tb/compile/cxx/target.js';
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
import { VerilatorRunner } from '../tb/compile/verilator/runner.js';
import type { Port } from '../tb/sim/index.js';
import { runProgram } from './program.js';
import { tune } from './tune.js';

const RUNTIME = ['verilated.cpp', 'verilated_threads.cpp'];
/** What a design needs for FST. The kernel's folder has the compressor. */
const WAVES = {
  verilator: ['--trace-fst', '--trace-structs'],
  cxx: ['-DVM_TRACE=1', '-DVM_TRACE_FST=1'],
  runtime: ['verilated_fst_c.cpp'],
  link: ['-lz'],
};
const NO_WAVES: typeof WAVES = { verilator: [], cxx: ['-DVM_TRACE=0'], runtime: [], link: [] };
/** Newer Verilators draw the value of an assigned X at random even when all state starts at zero. */
const ZERO_FOR_X = [...'IQW'].map(
  (size) => `-DVL_SCOPED_RAND_RESET_ASSIGN_${size}=VL_SCOPED_RAND_RESET_${size}`,
);

/** What turns Verilator's model into a peer's program. */
export interface Wrapping {
  /** For the message while it builds. */
  readonly name: string;
  /** The C++ file with `main`. */
  readonly main: string;
  /** Files to put beside the model, by name. Verilator reads those that end in `.vlt`. */
  readonly files: (ports: readonly Port[]) => Record<string, string>;
  /** The model gets canbench's patches for speed. */
  readonly isTuned?: boolean;
  /** The parts of Verilator's runtime that it needs besides the usual. */
  readonly runtime?: readonly string[];
  readonly verilatorFlags?: readonly string[];
  readonly cxxFlags?: readonly string[];
  readonly linkFlags?: readonly string[];
}

/** A file, and those that it includes from its own folder or by a path from there. */
function withIncludes(file: string): string[] {
  const included = [...readFileSync(file, 'utf8').matchAll(/^#include "(.+)"/gm)];
  const paths = included.map(([, name]) => join(dirname(file), name)).filter(existsSync);
  return [file, ...paths.flatMap(withIncludes)];
}

/** The program is named after the top module. Returns its folder, which is in the build cache. */
export async function buildPeer(
  design: CompileOptions,
  wrapping: Wrapping,
  onProgress: (message: string) => void,
): Promise<string> {
  const { main, isTuned = false, cxxFlags = [] } = wrapping;
  const { verilator, compiler } = await findToolchain();
  const request = resolveRequest(design);
  const { top, files, includeDirs, ...settings } = request;
  const waves = design.waves ? WAVES : NO_WAVES;
  const include = await verilatorIncludeDir(verilator);
  const verilatorFlags = [
    ...VERILATOR_FLAGS,
    ...waves.verilator,
    ...(wrapping.verilatorFlags ?? []),
  ];
  const flags = [...CXX_OPTIMISATION_FLAGS, ...cxxFlags, '-w', '-pthread'];
  const linkFlags = [...(wrapping.linkFlags ?? []), ...waves.link];
  const search = ['.', KERNEL_DIR, include, join(include, 'vltstd')].map((path) => `-I${path}`);
  const cache = new Cache();
  const pathOf = (name: string, key: unknown) =>
    join(cache.root, 'peers', `${name}-${hashOf([verilator.version, compiler, flags, key])}`);
  const { ports, sourceHash } = await compile({ ...design, backend: 'native', onProgress });
  const extras = wrapping.files(ports);
  const writer = [hashFile(join(KERNEL_DIR, 'lz4.h')), hashesIn(join(KERNEL_DIR, 'fstcpp'))];
  const patches = [
    hashFile(join(PACKAGE_ROOT, 'bench/tune.ts')),
    hashesIn(join(PACKAGE_ROOT, 'tb/compile/patches')),
  ];
  const folder = pathOf(top, [
    [sourceHash, settings, withIncludes(main).map(hashFile), extras, verilatorFlags, linkFlags],
    [design.waves && writer, isTuned && patches],
  ]);
  if (existsSync(folder)) return folder;

  return cache.withScratch(async (cwd) => {
    const cxx = (...args: string[]) =>
      withCore(() =>
        runProgram({ command: compiler.command, args: [...compiler.args, ...args], cwd }),
      );

    onProgress(`Compiling ${top} for ${wrapping.name}`);
    const runner = new VerilatorRunner({ verilator, verilatorFlags: [] }, request, cwd);
    for (const [name, text] of Object.entries(extras)) {
      if (name.endsWith('.vlt')) runner.addFile(name, text);
      else writeFileSync(join(cwd, name), text);
    }
    await runner.run(verilatorFlags, '.');
    if (/^VM_TIMING = 1/m.test(readFileSync(join(cwd, 'Vtop_classes.mk'), 'utf8'))) {
      throw new Error(`${top} has delays, which the benchmark does not run. Set ignoreDelays`);
    }
    if (isTuned) await tune(runner, ports, Boolean(design.waves));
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
      const object = `${pathOf(source, [include, waves.runtime.includes(source) && writer])}.o`;
      if (!existsSync(object)) await cache.publish(join(cwd, await unit(source, [source])), object);
      return object;
    };
    const switches = [...waves.cxx, ...ZERO_FOR_X, `-DTUNED=${Number(isTuned)}`];
    const objects = await allJobs([
      unit('fast', [...model.filter((name) => !slow.includes(name)), main], ...switches),
      unit('slow', slow, ...switches, '-O0'),
      ...[...RUNTIME, ...waves.runtime, ...(wrapping.runtime ?? [])].map(runtimeObject),
    ]);
    await cache.withScratch(async (result) => {
      await cxx(...flags, ...objects, ...linkFlags, '-o', join(result, top));
      await cache.publish(result, folder);
    });
    return folder;
  });
}
