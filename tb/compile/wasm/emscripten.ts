import { CompileError } from '../errors.js';
import { findProgram, installHint, type Tool, versionOf } from '../toolchain/toolchain.js';

export async function findEmscripten(): Promise<Tool> {
  const command = findProgram('em++');
  if (command) return { command, args: [], version: await versionOf(command, []) };
  const hint = installHint('emscripten', 'brew install emscripten');
  throw new CompileError(
    `The wasm back end needs Emscripten, and em++ was not found on PATH. ${hint}`,
  );
}
