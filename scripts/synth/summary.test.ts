import test from 'ava';
import { DEFAULT_PARAMETERS } from '../../model/canfd/parameters.js';
import { formatTable, type Results, summarise } from './summary.js';

const common = { tools: [], memoriesOutsideBlockRam: [], luts: 2500, flipFlops: 1, blockRams: 1 };
const xilinx = { ...common, logicLuts: 2500, inverters: 0, memoryLuts: 0, latches: 0 };
const maxMHz = { host: 80, can_clk: 80, can_clk_x2: 160 };
const ecp5: NonNullable<Results['ecp5']> = {
  ...common,
  device: 'ECP5',
  maxMHz,
  crossings: [
    { from: 'host', to: 'can_clk_x2', delayNs: 12.5 },
    { from: 'can_clk', to: 'can_clk_x2', delayNs: 6.25 },
  ],
};
const AT_THE_LIMITS: Results = { parameters: DEFAULT_PARAMETERS, xilinx, ecp5 };

test('results at the limits pass', (t) => {
  t.like(summarise(AT_THE_LIMITS), { version: 1, passed: true, failures: [] });
  t.notRegex(formatTable(AT_THE_LIMITS), /FAIL/);
});

const FAILURES: Record<string, Partial<Results>> = {
  'Xilinx LUTs: 2501 (at most 2500)': { xilinx: { ...xilinx, luts: 2501 } },
  'Xilinx latches: 1 (at most 0)': { xilinx: { ...xilinx, latches: 1 } },
  'Xilinx memories in block RAM: 3 (lacks u_ram)': {
    xilinx: { ...xilinx, memoriesOutsideBlockRam: ['u_ram'] },
  },
  'ECP5 memories in block RAM: 3 (lacks u_ram)': {
    ecp5: { ...ecp5, memoriesOutsideBlockRam: ['u_ram'] },
  },
  'ECP5 host clock: 79.9 MHz (at least 80)': {
    ecp5: { ...ecp5, maxMHz: { ...maxMHz, host: 79.9 } },
  },
  'ECP5 can_clk: 79.9 MHz (at least 80)': {
    ecp5: { ...ecp5, maxMHz: { ...maxMHz, can_clk: 79.9 } },
  },
  'ECP5 can_clk_x2: 159.9 MHz (at least 160)': {
    ecp5: { ...ecp5, maxMHz: { ...maxMHz, can_clk_x2: 159.9 } },
  },
  'ECP5 can_clk_x2 to can_clk: 6.30 ns (at most 6.25)': {
    ecp5: { ...ecp5, crossings: [{ from: 'can_clk_x2', to: 'can_clk', delayNs: 6.3 }] },
  },
  'ECP5 can_clk to host: 12.60 ns (at most 12.5)': {
    ecp5: { ...ecp5, crossings: [{ from: 'can_clk', to: 'host', delayNs: 12.6 }] },
  },
};

for (const [failure, change] of Object.entries(FAILURES)) {
  test(`the summary fails on ${failure}`, (t) => {
    const results = { ...AT_THE_LIMITS, ...change };
    t.like(summarise(results), { passed: false, failures: [failure] });
    t.is(formatTable(results).match(/FAIL/g)?.length, 1);
  });
}

test('only the default core has a limit on its size', (t) => {
  const parameters = { ...DEFAULT_PARAMETERS, RX_MODE: 1 };
  t.true(summarise({ parameters, xilinx: { ...xilinx, luts: 4000 } }).passed);
});
