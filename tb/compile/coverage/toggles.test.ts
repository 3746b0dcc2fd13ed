// Flips bits at random, and compares the toggles that coverage reports with those that were made.
import test from 'ava';
import { Clock, type CodeCoverage, type Design, ns, simulate } from '../../sim/index.js';
import { compile } from '../index.js';
import { project, setEnv } from '../testing/project.js';

/** Each size of Verilator's variables, full and not, and some that span several chunks. */
const WIDTHS = [2, 7, 8, 9, 16, 17, 32, 33, 64, 65, 130, 256];
const PORTS = WIDTHS.map((width) => `input logic [${width - 1}:0] in${width}`);
const RTL = `module top (input logic clk, rst, ${PORTS.join(', ')}); endmodule`;
const BITS = WIDTHS.flatMap((width) =>
  Array.from({ length: width }, (_, bit) => ({ port: `in${width}`, bit })),
);
const CYCLES = 40;

/** Gives the names of the bits that have toggled: by coverage, and by the test's own count. */
async function flipAtRandom(design: Design, seed: number, flipsPerBit: number) {
  const flips = new Map<string, number>();
  const reported: string[] = [];
  const onCoverage = ({ items, counts }: CodeCoverage) => {
    const hit = items.filter(({ kind }, index) => kind === 'toggle' && counts[index] === 1);
    reported.push(...hit.map(({ name }) => name).filter((name) => name.startsWith('in')));
  };
  await simulate(design, { seed, onCoverage }, async ({ dut, sim }) => {
    const clock = Clock.start(dut.clk, ns(10));
    const values = Object.fromEntries(BITS.map(({ port }) => [port, 0n]));
    const flipForAWhile = async () => {
      for (let cycle = 0; cycle < CYCLES; cycle++) {
        await clock.cycles(1);
        for (const { port, bit } of BITS.filter(() => sim.random.chance(flipsPerBit / CYCLES))) {
          dut[port].value = values[port] ^= 1n << BigInt(bit);
          flips.set(`${port}[${bit}]`, (flips.get(`${port}[${bit}]`) ?? 0) + 1);
        }
      }
      await clock.cycles(1);
    };
    await flipForAWhile();
    // What came before the first reset does not count.
    await clock.reset(dut.rst, { activeLow: false });
    flips.clear();
    await flipForAWhile();
  });
  const made = [...flips].filter(([, count]) => count >= 2).map(([name]) => name);
  return { reported: reported.sort(), made: made.sort() };
}

const BUILDS = [
  ['native', 'fast'],
  ['native', 'plain'],
  ['wasm', 'fast'],
] as const;

for (const [backend, mode] of BUILDS) {
  test.serial(`${backend}, ${mode}: a bit has toggled once it has changed twice`, async (t) => {
    setEnv(t, { CANBENCH_PLAIN: mode === 'plain' ? '1' : '0' });
    const sources = [project(t, { 'top.sv': RTL }).path('top.sv')];
    const design = await compile({ sources, top: 'top', coverage: true, backend });
    // From a lone flip in a cycle, to runs that finish with whole chunks and with all of them.
    for (const [seed, flipsPerBit] of [0.2, 0.2, 1, 2, 4, 6, 20].entries()) {
      const { reported, made } = await flipAtRandom(design, seed, flipsPerBit);
      t.true(made.length > 0);
      t.deepEqual(reported, made, `seed ${seed}`);
    }
  });
}
