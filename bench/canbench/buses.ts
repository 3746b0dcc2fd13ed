// The workloads of ../workloads/buses.ts for canbench, through its public API.
// The arguments are DESIGN (the options of `compile`, as JSON) WORKLOAD WARM_UP COUNT.
import {
  AxiLiteMemory,
  AxiMaster,
  AxiStreamSink,
  AxiStreamSource,
  Clock,
  compile,
  ns,
  type SimulateOptions,
  simulate,
} from '../../tb/index.js';
import { fold, pattern } from '../checksum.js';
import { CHECKSUM, END, FIRST, IMAGE } from '../picorv32-program.js';
import type { Measurement } from '../workload.js';
import { Stopwatch } from './stopwatch.js';

const [source, workload] = process.argv.slice(2);
const [warmUp, count] = process.argv.slice(4).map(Number);
const design = await compile(JSON.parse(source));

const SLICES = 20;
const PERIOD = ns(10);
const OPTIONS = { initialState: 'zero', timeout: Infinity } as const;

/** Does the units from `first` to before `end`, and returns the checksum after them. */
type Work = (first: number, end: number, checksum: number) => Promise<number>;

async function measure(clock: { now: number }, work: Work): Promise<Measurement> {
  let checksum = await work(0, warmUp, 0);
  const start = clock.now;
  const stopwatch = new Stopwatch();
  const startOf = (slice: number) => warmUp + Math.floor((count * slice) / SLICES);
  for (let slice = 0; slice < SLICES; slice++) {
    await stopwatch.time(async () => {
      checksum = await work(startOf(slice), startOf(slice + 1), checksum);
    });
  }
  return { ...stopwatch, simulatedTime: clock.now - start, checksum: checksum >>> 0 };
}

const WORDS = Uint32Array.from({ length: 2048 }, (_, index) => pattern(index));

/** The bytes of the words from `pattern(index % 1021)` on. */
function payload(index: number, length: number): Uint8Array {
  return new Uint8Array(WORDS.buffer, 4 * (index % 1021), length);
}

function foldBytes(checksum: number, bytes: Uint8Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at < bytes.length; at += 4) checksum = fold(checksum, view.getInt32(at, true));
  return checksum;
}

/** Each slice is a simulation, so that its time includes closing the waves or reading the counts. */
function runProgram(options: SimulateOptions): Promise<Measurement> {
  const total = { now: 0 };
  return measure(total, (first, end, checksum) =>
    simulate(design, { ...OPTIONS, ...options }, async ({ dut, sim }) => {
      const clock = Clock.start(dut.clk, PERIOD);
      const memory = new AxiLiteMemory(dut, 'mem_axi', clock);
      for (const [address, word] of IMAGE) memory.write32(address, word);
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

const WORKLOADS: Record<string, () => Promise<Measurement>> = {
  picorv32: () => runProgram({}),

  waves: () => runProgram({ waves: 'canbench.fst' }),

  coverage: () => runProgram({ onCoverage() {} }),

  stream: () =>
    simulate(design, OPTIONS, async ({ dut, sim }) => {
      const clock = Clock.start(dut.clk, PERIOD);
      const source = new AxiStreamSource(dut, 's_axis', clock);
      const sink = new AxiStreamSink(dut, 'm_axis', clock);
      await clock.reset(dut.rst, { activeLow: false });
      return measure(sim, async (first, end, checksum) => {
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
      return measure(sim, async (first, end, checksum) => {
        for (let index = first; index < end; index++) {
          const address = 4096 * (index % 16);
          await host.write(address, payload(index, 4096));
          checksum = foldBytes(checksum, await host.read(address, 4096));
        }
        return checksum;
      });
    }),
};

console.log(JSON.stringify(await WORKLOADS[workload]()));
