// Compiles the C and C++ that serve a design's DPI imports.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { KERNEL_DIR, type Recipe } from '../cxx/target.js';
import { CompileError } from '../errors.js';
import type { Request } from '../request.js';
import { type Compiler, CompilerFailure } from '../toolchain/compiler.js';
import { allJobs } from '../toolchain/run-tool.js';

const READY_TO_LINK = /\.(o|a|so)$/;
const MAX_ERROR_LINES = 20;
/** Exceptions pass through C when it calls a task of the RTL that fails, or exit(). */
const AS_C = ['-x', 'c', '-fexceptions', '-D_GNU_SOURCE', '-Werror=implicit-function-declaration'];
const AS_CXX = ['-x', 'c++', '-std=gnu++17'];

export interface UserCode {
  /** For the linker. */
  readonly inputs: readonly string[];
  /** The sources and headers that were read. */
  readonly files: readonly string[];
}

/** A list that was written for Verilator also names the test bench that canbench takes the place of. */
function isHarness(path: string): boolean {
  const text = readFileSync(path, 'latin1');
  return /^\s*#\s*include\s*["<]V(?!\w*__Dpi\.h)\w+\.h[">]/m.test(text) && /\bmain\s*\(/.test(text);
}

function explain(path: string, { output }: CompilerFailure): CompileError | undefined {
  const lines = output.split('\n');
  const first = lines.findIndex((line) => line.includes(' error: '));
  if (first < 0 || /Killed|No space left/.test(output)) return undefined;
  const shown = lines
    .slice(first, first + MAX_ERROR_LINES)
    .join('\n')
    .trimEnd();
  return new CompileError(`${path} does not compile:\n${shown}`);
}

/** The paths in a rule for make. */
function prerequisites(rule: string): string[] {
  const words = rule.replace(/\\\n/g, ' ').match(/(?:\\.|\S)+/g) ?? [];
  return words
    .map((word) => word.replace(/\\([ #])/g, '$1').replaceAll('$$', '$'))
    .filter(isAbsolute);
}

/** `header` declares the design's imports and exports, as Verilator wrote it. */
export async function compileUserCode(
  { top, c, includeDirs }: Request,
  header: string,
  recipe: Recipe,
  compiler: Compiler,
  folder: string,
): Promise<UserCode> {
  if (!c) return { inputs: [], files: [] };
  const workDir = join(folder, 'user');
  mkdirSync(workDir);
  for (const prefix of ['top', top])
    writeFileSync(join(workDir, `V${prefix}__Dpi.h`), header, 'latin1');
  const flags = [
    ...recipe.userFlags,
    ...['.', ...c.includeDirs, ...includeDirs].map((path) => `-I${path}`),
    ...[recipe.includeDir, join(recipe.includeDir, 'vltstd')].flatMap((path) => ['-isystem', path]),
    ...['-include', join(KERNEL_DIR, 'user_code.h'), '-DVERILATOR', '-DVL_TIME_CONTEXT', '-MMD'],
  ];
  const compileAs = (language: readonly string[], path: string, object: string) => {
    const own = c.compileFlags.filter((flag) => language === AS_CXX || !/^-std=.*\+\+/.test(flag));
    return compiler.run([...flags, ...language, ...own, '-c', path, '-o', object], workDir);
  };
  const compileOne = async (path: string, index: number) => {
    const object = `${index}.o`;
    // Verilator compiles a .c file as C++, and some are written for that.
    const isC = path.endsWith('.c');
    await compileAs(isC ? AS_C : AS_CXX, path, object).catch(async (error) => {
      const refuse = (): never => {
        throw (error instanceof CompilerFailure && explain(path, error)) || error;
      };
      return isC ? compileAs(AS_CXX, path, object).catch(refuse) : refuse();
    });
    const files = prerequisites(readFileSync(join(workDir, `${index}.d`), 'utf8'));
    return { object: join(workDir, object), files };
  };
  const ready = c.files.filter((path) => READY_TO_LINK.test(path));
  const sources = c.files.filter((path) => !ready.includes(path) && !isHarness(path));
  const compiled = await allJobs(sources.map(compileOne));
  const searched = ready.filter((path) => path.endsWith('.so')).map(dirname);
  return {
    inputs: [
      ...compiled.map(({ object }) => object),
      ...ready,
      ...searched.flatMap((path) => ['-Xlinker', '-rpath', '-Xlinker', path]),
      ...c.linkFlags,
    ],
    files: [...ready, ...compiled.flatMap(({ files }) => files)].filter(
      (path) => !path.startsWith(KERNEL_DIR),
    ),
  };
}
