import { compile } from '../../compile/index.js';
import { type Bench, Clock, ns, simulate, us } from '../../sim/index.js';

export const BusRam = await compile({
  baseDir: import.meta.dirname,
  sources: ['bus_ram.sv'],
  top: 'bus_ram',
});

/** The values of the design's `fault` port. */
export const Fault = {
  DropsBvalid: 1,
  DropsRvalid: 2,
  ChangesRdata: 3,
  ChangesBresp: 4,
  AnswersWithoutData: 5,
  RepeatsRead: 6,
  ValidInReset: 7,
  Mute: 8,
  SamplesLate: 9,
} as const;

export interface RamBench extends Bench {
  readonly clock: Clock;
  reset(): Promise<void>;
}

/** Runs `body` with a clock of 10 ns, before any reset. */
export function withRam<T>(body: (bench: RamBench) => Promise<T>, seed = 1): Promise<T> {
  return simulate(BusRam, { seed, timeout: us(200) }, ({ dut, sim }) => {
    const clock = Clock.start(dut.clk, ns(10));
    return body({ dut, sim, clock, reset: () => clock.reset(dut.rst_n, { activeLow: true }) });
  });
}
