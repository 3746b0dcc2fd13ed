import { existsSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Cache, hashFile, hashOf } from './cache.js';
import { CompileError } from './errors.js';
import { allJobs, runTool, withCore } from './run-tool.js';
import { KERNEL_DIR, type Recipe, type Target } from './target.js';
import { verilatorIncludeDir } from './toolchain.js';
import type { BuildVariant } from './variant.js';
import type { Verilated } from './verilate.js';

const KERNEL_SOURCES = ['verilator_runtime.cpp', 'kernel.cpp', 'addon.cpp', 'hooks.cpp'];
const LOOP_SOURCE = join(KERNEL_DIR, 'kernel.cpp');
/** Verilator's headers take a second to parse, so small files are compiled as one. */
const UNIT_BYTES = 600_000;

function coverageDescription({ coverage }: Verilated): string {
  if (!coverage) return '';
  return [
    'void canbench::describeCoverage(Coverage& coverage, Vtop__Syms& symbols) {',
    'coverage.counters = symbols.__Vcoverage;',
    ...coverage.statements,
    '}',
  ].join('\n');
}

function groupBySize(folder: string, files: readonly string[]): string[][] {
  const groups: string[][] = [[]];
  let bytes = 0;
  for (const file of files) {
    if (bytes > UNIT_BYTES) {
      groups.push([]);
      bytes = 0;
    }
    groups[groups.length - 1].push(file);
    bytes += statSync(join(folder, file)).size;
  }
  return groups;
}

/** Compiles and links one Verilated design, with the runtime from the cache. */
export class CxxBuild {
  private flags: string[] = [];

  constructor(
    private readonly target: Target,
    private readonly recipe: Recipe,
    private readonly cache: Cache,
    private readonly onProgress: (message: string) => void,
  ) {}

  async link(
    model: Verilated,
    variant: BuildVariant,
    folder: string,
    output: string,
  ): Promise<void> {
    const { target, recipe } = this;
    const includeDir = await verilatorIncludeDir(target.verilator);
    this.flags = [
      ...recipe.flags,
      ...[KERNEL_DIR, includeDir, join(includeDir, 'vltstd')].map((path) => `-I${path}`),
      ...['-include', 'hooks.h'],
    ];
    const runtimeSources = [
      ...KERNEL_SOURCES.map((name) => join(KERNEL_DIR, name)),
      ...recipe.sources,
      ...model.runtime
        .filter((name) => name !== 'verilated.cpp')
        .map((name) => join(includeDir, name)),
    ];
    const runtime = runtimeSources.map((source) => ({
      source,
      key: hashOf([target.key, model.cxxFlags, hashFile(source)]),
    }));
    if (runtime.some(({ key }) => !existsSync(this.objectPath(key)))) {
      this.onProgress("Compiling Verilator's runtime and the kernel, once for all designs");
    }
    const objects = await allJobs([
      ...runtime.map(({ source, key }) => this.cachedObject(source, key)),
      ...this.modelObjects(model, variant, folder),
    ]);
    await this.runCompiler([...objects, ...recipe.linkFlags, '-o', output], folder);
  }

  private modelObjects(model: Verilated, variant: BuildVariant, folder: string): Promise<string>[] {
    const compileUnit = async (
      name: string,
      files: string[],
      tail: string,
      flags: readonly string[],
    ) => {
      const includes = ['Vtop__Syms.h', 'model_of.h', ...files].map(
        (file) => `#include "${file}"\n`,
      );
      writeFileSync(join(folder, `${name}.cpp`), `${includes.join('')}${tail}\n`);
      const trace = ['VM_TRACE', 'VM_TRACE_FST'].map(
        (flag) => `-D${flag}=${Number(variant.waves)}`,
      );
      const coverage = `-DVM_COVERAGE=${variant.coverage ? 1 : 0}`;
      const args = [...this.flags, ...trace, coverage, ...flags, '-c', `${name}.cpp`];
      await this.runCompiler([...args, '-o', `${name}.o`], folder);
      return `${name}.o`;
    };
    return [
      ...groupBySize(folder, model.fast).map((files, index) =>
        index === 0
          ? compileUnit('fast0', files, model.factory, this.recipe.loopFlags)
          : compileUnit(`fast${index}`, files, '', []),
      ),
      ...groupBySize(folder, model.slow).map((files, index) =>
        compileUnit(
          `slow${index}`,
          files,
          index === 0 ? coverageDescription(model) : '',
          this.recipe.slowFlags,
        ),
      ),
    ];
  }

  private objectPath(key: string): string {
    return join(this.cache.root, 'runtime', `${key}.o`);
  }

  private async cachedObject(source: string, key: string): Promise<string> {
    const object = this.objectPath(key);
    if (existsSync(object)) return object;
    await this.cache.withLock(key, async () => {
      if (existsSync(object)) return;
      await this.cache.withScratch(async (scratch) => {
        const loopFlags = source === LOOP_SOURCE ? this.recipe.loopFlags : [];
        await this.runCompiler(
          [...this.flags, ...loopFlags, '-c', source, '-o', 'part.o'],
          scratch,
        );
        await this.cache.publish(join(scratch, 'part.o'), object);
      });
    });
    return object;
  }

  private async runCompiler(args: readonly string[], folder: string): Promise<void> {
    const { command, args: leading } = this.target.compiler;
    const { ok, errors } = await withCore(() => runTool(command, [...leading, ...args], folder));
    if (!ok) throw new CompileError(`${command} failed:\n${errors.slice(0, 4000).trimEnd()}`);
  }
}
