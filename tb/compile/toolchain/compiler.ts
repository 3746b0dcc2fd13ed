import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Cache, hashOf } from '../cache/cache.js';
import type { Target } from '../cxx/target.js';
import { CompileError } from '../errors.js';
import { runTool, withCore } from './run-tool.js';

/** Parsing these takes longer than compiling a small design. */
const PRELUDE = ['"hooks.h"', '"verilated.h"', '<functional>'].map((name) => `#include ${name}\n`);

/** Clang would refuse a precompiled header after a mere `touch`; the cache goes by content. */
const CLANG_PRELUDE_FLAGS = ['-Xclang', '-fno-pch-timestamp', '-fpch-instantiate-templates'];

/** A back end's C++ compiler, with one set of flags. */
export class Compiler {
  private prelude?: Promise<string[]>;

  constructor(
    private readonly target: Target,
    private readonly cache: Cache,
    private readonly flags: readonly string[],
  ) {}

  /** Reads all headers anew, so `extraFlags` may be any. */
  compile(
    source: string,
    object: string,
    folder: string,
    extraFlags: readonly string[] = [],
  ): Promise<void> {
    const args = [...this.flags, '-include', 'hooks.h', ...extraFlags, '-c', source, '-o', object];
    return this.run(args, folder);
  }

  /** Starts from precompiled headers, so `extraFlags` must not change what those mean. */
  async compileQuickly(
    source: string,
    object: string,
    folder: string,
    extraFlags: readonly string[],
  ): Promise<void> {
    this.prelude ??= this.precompile().catch(() => ['-include', 'hooks.h']);
    const args = [...this.flags, ...(await this.prelude), ...extraFlags, '-c', source];
    await this.run([...args, '-o', object], folder).catch((error: Error) => {
      // GCC passes over a precompiled header that no longer fits the machine, but Clang stops.
      if (!/\b(PCH|AST) file|precompiled header/i.test(error.message)) throw error;
      return this.compile(source, object, folder, extraFlags);
    });
  }

  async run(args: readonly string[], folder: string): Promise<void> {
    const { command, args: leading } = this.target.compiler;
    const { ok, errors } = await withCore(() => runTool(command, [...leading, ...args], folder));
    if (!ok) throw new CompileError(`${command} failed:\n${errors.slice(0, 4000).trimEnd()}`);
  }

  /** Gives the flags that use the result. Both GCC and Clang look for it beside its header. */
  private async precompile(): Promise<string[]> {
    const { cache, target, flags } = this;
    // Clang notes the paths of the headers, so a cache that was moved needs its own.
    const header = join(cache.root, 'headers', `${hashOf([target.key, flags, cache.root])}.h`);
    await cache.keepFile(header, async (path) => writeFileSync(path, PRELUDE.join('')));
    const own = /clang/i.test(target.compiler.version) ? CLANG_PRELUDE_FLAGS : [];
    await cache.keepFile(`${header}.gch`, (path, scratch) =>
      this.run([...flags, ...own, '-x', 'c++-header', header, '-o', path], scratch),
    );
    return ['-include', header];
  }
}
