import { cHeader } from '../model/canfd/generate/c-header.js';
import { registerManual } from '../model/canfd/generate/manual.js';
import { systemVerilogPackage } from '../model/canfd/generate/systemverilog.js';
import { compileCore } from '../tb/canfd/core-build.js';
import { compile, portTypes, typedModule } from '../tb/compile/index.js';
import { coreFusesocFile, coreIpxact } from './generate-packaging.js';

const NOTICE = 'Generated from model/canfd/registers.ts by `make generate`. Do not edit.';
const EXAMPLES = { counter: 'counter', fifo: 'fifo', 'axi-lite': 'timer' };

/** Each generated file's path and right text. The RTL needs the register files, so they are first. */
export async function* generatedFiles(): AsyncGenerator<[path: string, text: string]> {
  yield ['rtl/common/canfd_regs_pkg.sv', systemVerilogPackage(NOTICE)];
  yield ['include/canfd_regs.h', cHeader(NOTICE)];
  yield ['docs/core/registers.md', registerManual(NOTICE)];
  const core = await compileCore({ parameters: {} });
  yield ['tb/canfd/ports.ts', portTypes(core, 'CorePorts', '../sim/index.js')];
  yield ['rtl/canfd.xml', coreIpxact(core.ports)];
  yield ['rtl/canfd.core', coreFusesocFile()];
  for (const [folder, top] of Object.entries(EXAMPLES)) {
    const stem = `examples/${folder}/${top}`;
    const options = { sources: [`${stem}.sv`], top };
    yield [`${stem}.ts`, typedModule(await compile(options), options, { outFile: `${stem}.ts` })];
  }
}
