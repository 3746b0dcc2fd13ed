import { type CompileOptions, compile } from '../../compile/index.js';
import { type Bench, Clock, ns, type SimulateOptions, simulate, us } from '../index.js';

export async function probeOn(backend?: CompileOptions['backend']) {
  const sources = ['probe.sv'];
  const Probe = await compile({ baseDir: import.meta.dirname, sources, top: 'probe', backend });

  /** Runs `body` with a clock of 10 ns, from the end of reset at 40 ns. */
  function withProbe<T>(
    body: (bench: Bench & { clock: Clock }) => Promise<T>,
    options: SimulateOptions = {},
  ): Promise<T> {
    return simulate(Probe, { timeout: us(10), ...options }, async ({ dut, sim }) => {
      const clock = Clock.start(dut.clk, ns(10));
      await clock.reset(dut.rst_n, { activeLow: true });
      return body({ dut, sim, clock });
    });
  }
  return { Probe, withProbe };
}

export const { Probe, withProbe } = await probeOn();
