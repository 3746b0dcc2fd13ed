// An addon that calls a function which no library has ends the whole process. So each DPI import
// that the C library lacks gets a body that fails only the simulation.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runTool } from '../toolchain/run-tool.js';
import type { Tool } from '../toolchain/toolchain.js';

const IMPORT = /\/\/ DPI import at .*\n\s*extern [^(]*\b(\w+)\(/g;
const STUBS = 'missing_dpi.cpp';

/** Asks the linker, with a program that calls them all. */
async function undefinedAmong(names: string[], compiler: Tool, folder: string): Promise<string[]> {
  const declarations = names.map((name) => `extern "C" void ${name}();`);
  const main = `int main() { ${names.map((name) => `${name}();`).join(' ')} }`;
  writeFileSync(join(folder, 'probe_dpi.cpp'), [...declarations, main].join('\n'));
  const args = [...compiler.args, '-w', '-fno-builtin', 'probe_dpi.cpp', '-o', 'probe_dpi'];
  const { errors } = await runTool(compiler.command, args, folder);
  return names.filter((name) => new RegExp(`(?:\`|"_|symbol: )${name}\\b`).test(errors));
}

/** Writes them into `folder`, and gives the arguments that link them. */
export async function stubMissingDpi(compiler: Tool, folder: string): Promise<string[]> {
  const header = join(folder, 'Vtop__Dpi.h');
  const text = existsSync(header) ? readFileSync(header, 'latin1') : '';
  const names = Array.from(text.matchAll(IMPORT), ([, name]) => name);
  const missing = names.length > 0 ? await undefinedAmong(names, compiler, folder) : [];
  if (missing.length === 0) return [];
  const stubs = missing.map(
    (name) => `extern "C" void ${name}() { vl_fatal("", 0, "", "${missingFunction(name)}"); }`,
  );
  const fatal = 'void vl_fatal(const char*, int, const char*, const char*);';
  writeFileSync(join(folder, STUBS), [fatal, ...stubs].join('\n'));
  return ['-fPIC', '-fvisibility=hidden', STUBS];
}

export function missingFunction(name: string): string {
  return `the design calls ${name}, which this back end's C library does not have`;
}
