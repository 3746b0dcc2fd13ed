// The designs of the workloads in workloads/buses.ts. Two come from PyPI, and are installed on demand.
import { join } from 'node:path';
import { OUTSIDE_RTL, picorv32File } from '../scripts/outside-rtl.js';
import type { CompileOptions } from '../tb/index.js';
import { BENCH_DIR } from './designs.js';
import { once } from './once.js';
import { runProgram } from './program.js';

export const picorv32 = once(
  async (): Promise<CompileOptions> => ({
    top: 'picorv32_axi',
    sources: [await picorv32File('picorv32.v')],
  }),
);

export const axisFifo = once(async (): Promise<CompileOptions> => {
  await OUTSIDE_RTL.install();
  const source = join(OUTSIDE_RTL.folder, 'axis_fifo.v');
  const script = join(BENCH_DIR, 'rtl/axis_fifo.py');
  await runProgram({ command: OUTSIDE_RTL.program('python'), args: [script, source] });
  return { top: 'axis_fifo', sources: [source] };
});

export const AXI_RAM: CompileOptions = {
  top: 'axi_ram',
  sources: [join(BENCH_DIR, 'rtl/axi_ram.sv')],
};
