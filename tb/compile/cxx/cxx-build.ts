import { existsSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { type Cache, hashFile, hashOf } from '../cache/cache.js';
import { stubMissingImports } from '../dpi/missing.js';
import { compileUserCode, type UserCode } from '../dpi/user-sources.js';
import type { Request } from '../request.js';
import { Compiler } from '../toolchain/compiler.js';
import { allJobs } from '../toolchain/run-tool.js';
import type { BuildVariant } from '../variant.js';
import type { Verilated } from '../verilator/verilate.js';
import { KERNEL_DIR, type Recipe, type Target } from './target.js';
import { unitsOf } from './units.js';

/** The longest to compile. It defines macros ahead of its headers, so it reads them itself. */
const VERILATOR_RUNTIME = 'verilator_runtime.cpp';
const KERNEL_LOOP = 'kernel.cpp';
const NODE_GLUE = 'addon.cpp';
const KERNEL_SOURCES = [VERILATOR_RUNTIME, KERNEL_LOOP, NODE_GLUE, 'hooks.cpp'];
/** The one part of the runtime that needs the design's own flags. All designs share the rest. */
const DELAYS_RUNTIME = 'verilated_timing.cpp';
const COVERAGE_FILE = 'describe_coverage.cpp';

/** Compiles and links one Verilated design in `folder`, with the runtime from the cache. */
export class CxxBuild {
  private readonly sharedCompiler: Compiler;
  private readonly designCompiler: Compiler;

  constructor(
    private readonly target: Target,
    private readonly recipe: Recipe,
    private readonly cache: Cache,
    private readonly model: Verilated,
    private readonly folder: string,
  ) {
    const { includeDir } = recipe;
    const folders = [KERNEL_DIR, includeDir, join(includeDir, 'vltstd')];
    const flags = [...recipe.flags, ...folders.map((path) => `-I${path}`)];
    this.sharedCompiler = new Compiler(target, cache, flags);
    this.designCompiler =
      model.cxxFlags.length === 0
        ? this.sharedCompiler
        : new Compiler(target, cache, [...flags, ...model.cxxFlags]);
  }

  /** C that no import leads to is left alone. */
  async userCode(request: Request): Promise<UserCode> {
    const { dpi } = this.model.patched;
    if (!dpi) return { inputs: [], files: [] };
    return compileUserCode(request, dpi.header, this.recipe, this.sharedCompiler, this.folder);
  }

  async link(
    user: UserCode,
    variant: BuildVariant,
    output: string,
    onProgress: (message: string) => void,
  ): Promise<void> {
    const { recipe, model } = this;
    const runtime = [
      ...KERNEL_SOURCES.map((name) => join(KERNEL_DIR, name)),
      ...recipe.sources,
      ...model.runtime
        .filter((name) => name !== 'verilated.cpp')
        .map((name) => join(recipe.includeDir, name)),
    ];
    if (runtime.some((source) => !existsSync(this.objectOf(source)))) {
      onProgress("Compiling Verilator's runtime and the kernel, once for all designs");
    }
    const objects = await allJobs([
      ...runtime.map((source) => this.runtimeObject(source)),
      ...this.designObjects(variant),
    ]);
    const { sharedCompiler, folder } = this;
    const inputs = [...objects, ...user.inputs, ...recipe.linkFlags];
    const imports = model.patched.dpi?.imports.map(({ name }) => name);
    if (imports && recipe.needsStubs) {
      const glue = this.objectOf(join(KERNEL_DIR, NODE_GLUE));
      const withoutGlue = inputs.filter((input) => input !== glue);
      inputs.unshift(...(await stubMissingImports(imports, withoutGlue, sharedCompiler, folder)));
    }
    await sharedCompiler.run([...inputs, '-o', output], folder);
  }

  private designObjects({ waves, coverage }: BuildVariant): Promise<string>[] {
    const { model, recipe, folder, designCompiler } = this;
    const sized = (name: string) => ({ name, bytes: statSync(join(folder, name)).size });
    const slow = [...model.slow, ...this.describeCoverage()];
    // As flags, these would need a precompiled header for each variant.
    const switches = {
      VM_TRACE: waves,
      VM_TRACE_FST: waves,
      VM_COVERAGE: coverage,
      CANBENCH_PLAIN: this.target.isPlain,
    };
    const head = Object.entries(switches).map(([name, isOn]) => `#define ${name} ${isOn ? 1 : 0}`);

    return unitsOf(model.fast.map(sized), slow.map(sized)).map(async ({ kind, files }, index) => {
      const includes = ['Vtop__Syms.h', 'model_of.h', ...files].map((file) => `#include "${file}"`);
      const [source, object] = [`${kind}${index}.cpp`, `${kind}${index}.o`];
      const tail = kind === 'loop' ? model.factory : '';
      writeFileSync(join(folder, source), [...head, ...includes, tail, ''].join('\n'));
      const loopFlags = kind === 'loop' ? recipe.loopFlags : [];
      if (kind === 'slow') await designCompiler.compile(source, object, folder, recipe.slowFlags);
      else await designCompiler.compileQuickly(source, object, folder, loopFlags);
      return object;
    });
  }

  /** Gives the file that it writes, if any. */
  private describeCoverage(): string[] {
    if (!this.model.coverage) return [];
    const lines = [
      'void canbench::describeCoverage(Coverage& coverage, Vtop__Syms& symbols) {',
      'coverage.counters = symbols.__Vcoverage;',
      ...this.model.coverage.statements,
      '}\n',
    ];
    writeFileSync(join(this.folder, COVERAGE_FILE), lines.join('\n'));
    return [COVERAGE_FILE];
  }

  private objectOf(source: string): string {
    const flags = basename(source) === DELAYS_RUNTIME ? this.model.cxxFlags : [];
    const key = hashOf([this.target.key, flags, hashFile(source)]);
    return join(this.cache.root, 'runtime', `${key}.o`);
  }

  private runtimeObject(source: string): Promise<string> {
    const name = basename(source);
    const compiler = name === DELAYS_RUNTIME ? this.designCompiler : this.sharedCompiler;
    const loopFlags = name === KERNEL_LOOP ? this.recipe.loopFlags : [];
    return this.cache.keepFile(this.objectOf(source), (object, scratch) =>
      name === VERILATOR_RUNTIME
        ? compiler.compile(source, object, scratch)
        : compiler.compileQuickly(source, object, scratch, loopFlags),
    );
  }
}
