// Prints the peak memory of this process, in bytes, for bench/memory.ts.
// The arguments are BACKEND, "frames" or "simulations", and COUNT.
import { REG } from '../../model/canfd/registers.js';
import {
  AxiLiteMaster,
  Clock,
  type CompileOptions,
  compile,
  ns,
  simulate,
} from '../../tb/index.js';
import { DESIGNS } from '../designs.js';
import { runTraffic } from '../run-traffic.js';

const [backend, unit] = process.argv.slice(2);
const count = Number(process.argv[4]);
const design = await compile({
  ...DESIGNS.checkedCore,
  backend: backend as CompileOptions['backend'],
});

/** Resets a fresh core, and writes and reads a register. */
function shortSimulation(seed: number): Promise<void> {
  return simulate(design, { seed }, async ({ dut }) => {
    Clock.start(dut.can_clk, ns(25));
    Clock.start(dut.can_clk_x2, ns(12.5));
    const clock = Clock.start(dut.s_axi_aclk, ns(20));
    const host = new AxiLiteMaster(dut, 's_axi', clock);
    await clock.reset(dut.s_axi_aresetn, { activeLow: true });
    await host.write32(REG.BRPR.offset, seed % 256);
    const value = await host.read32(REG.BRPR.offset);
    if (value !== seed % 256) throw new Error(`Simulation ${seed} read back ${value}`);
  });
}

if (unit === 'frames') {
  const { frames } = await runTraffic(design, { seed: 1, frames: count });
  if (frames < count) throw new Error(`The scoreboard saw only ${frames} frames`);
} else {
  for (let seed = 1; seed <= count; seed++) await shortSimulation(seed);
}
console.log(JSON.stringify({ peak: process.resourceUsage().maxRSS * 1024 }));
