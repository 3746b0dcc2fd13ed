import { generatedRegisterFiles } from '../model/canfd/generate/index.js';
import { compileCore } from '../tb/canfd/core-build.js';
import { portTypes } from '../tb/compile/index.js';

/** Each generated file's path and right text. The RTL needs the register files, so they are first. */
export async function* generatedFiles(): AsyncGenerator<[path: string, text: string]> {
  yield* Object.entries(generatedRegisterFiles());
  const core = await compileCore({ parameters: {} });
  yield ['tb/canfd/ports.ts', portTypes(core, 'CorePorts', '../sim/index.js')];
}
