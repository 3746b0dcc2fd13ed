// The workloads of ../workloads/buses.ts for canbench, through its public API.
// The arguments are DESIGN (the options of `compile`, as JSON) WORKLOAD WARM_UP COUNT, then pairs of
// address and value.
import {
  AxiLiteMemory,
  AxiMaster,
  AxiStreamSink,
  AxiStreamSource,
  Clock,
  type CodeCoverage,
  compile,
  ns,
  type SimulateOptions,
  simulate,
} from '../../tb/index.js';
import { fold, pattern } from '../checksum.js';
import { CHECKSUM, END, FIRST } from '../picorv32-program.js';
import type { Measurement } from '../workload.js';
import { measure } from './measure.js';

const [source, workload] = process.argv.slice(2);
const [warmUp, count, ...setUp] = process.argv.slice(4).map(Number);
const units = { warmUp, count };
const design = await compile(JSON.parse(source));

const PERIOD = ns(10);
const OPTIONS = { initialState: 'zero', timeout: Infinity } as const;

const WORDS = Uint32Array.from({ length: 2048 }, (_, index) => pattern(index));

/** The bytes of the words from `pattern(index % 1021)` on. */
function payload(index: number, length: number): Uint8Array {
  return new Uint8Array(WORDS.buffer, 4 * (index % 1021), length);
}

function foldBytes(checksum: number, bytes: Uint8Array): number {
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
  // Without `| 0`, V8 keeps the sum as a double, which takes four times as long.
  let sum = checksum | 0;
  for (let at = 0; at < words.length; at++) sum = fold(sum, words[at]);
  return sum;
}

/** Each slice is a simulation, so that its time includes closing the waves or reading the counts. */
function runProgram(optionsFor: (loops: number) => SimulateOptions): Promise<Measurement> {
  const total = { now: 0 };
  return measure(total, units, (first, end, checksum) =>
    simulate(design, { ...OPTIONS, ...optionsFor(end - first) }, async ({ dut, sim }) => {
      const clock = Clock.start(dut.clk, PERIOD);
      const memory = new AxiLiteMemory(dut, 'mem_axi', clock);
      for (let at = 0; at < setUp.length; at += 2) memory.write32(setUp[at], setUp[at + 1]);
      memory.write32(FIRST, first);
      memory.write32(END, end);
      memory.write32(CHECKSUM, checksum);
      await clock.reset(dut.resetn, { activeLow: true });
      await dut.trap.until(1);
      total.now += sim.now;
      return memory.read32(CHECKSUM);
    }),
  );
}

/** The branch of picorv32.v that starts a store. */
const STORE_LINE = 1960;

function checkCounts({ items, counts }: CodeCoverage, loops: number): void {
  const stores = counts[items.findIndex(({ line, name }) => line === STORE_LINE && name === 'if')];
  if (stores !== loops) throw new Error(`Coverage counted ${stores} stores in ${loops} loops`);
  const clock = items.findIndex(({ kind, name }) => kind === 'toggle' && name === 'clk');
  if (counts[clock] !== 1) throw new Error('Coverage saw no toggle of the clock');
}

const WORKLOADS: Record<string, () => Promise<Measurement>> = {
  picorv32: () => runProgram(() => ({})),

  waves: () => runProgram(() => ({ waves: `${process.env.BENCH_FOLDER}/native.fst` })),

  coverage: () =>
    runProgram((loops) => ({ onCoverage: (coverage) => checkCounts(coverage, loops) })),

  stream: () =>
    simulate(design, OPTIONS, async ({ dut, sim }) => {
      const clock = Clock.start(dut.clk, PERIOD);
      const source = new AxiStreamSource(dut, 's_axis', clock);
      const sink = new AxiStreamSink(dut, 'm_axis', clock);
      await clock.reset(dut.rst, { activeLow: false });
      return measure(sim, units, async (first, end, checksum) => {
        for (let index = first; index < end; index++) {
          await source.send(payload(index, 1500));
          checksum = foldBytes(checksum, (await sink.receive()).data);
        }
        return checksum;
      });
    }),

  bursts: () =>
    simulate(design, OPTIONS, async ({ dut, sim }) => {
      const clock = Clock.start(dut.clk, PERIOD);
      const host = new AxiMaster(dut, 's_axi', clock);
      await clock.reset(dut.rst, { activeLow: false });
      return measure(sim, units, async (first, end, checksum) => {
        for (let index = first; index < end; index++) {
          const address = 4096 * (index % 16);
          await host.write(address, payload(index, 4096));
          checksum = foldBytes(checksum, await host.read(address, 4096));
        }
        return checksum;
      });
    }),
};

const result = await WORKLOADS[workload]();
console.log(JSON.stringify({ ...result, peakBytes: process.resourceUsage().maxRSS * 1024 }));
