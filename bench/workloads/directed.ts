// The four workloads that are written out for every side, in canbench/, cpp/ and cocotb/.
import { AREA, addressOf } from '../../model/canfd/memory-map.js';
import { pack } from '../../model/canfd/register-access.js';
import { REG, TIMESTAMP_CYCLES } from '../../model/canfd/registers.js';
import { crossingWindows } from '../../tb/canfd/scoreboard/windows.js';
import { type CompileOptions, compile, ns } from '../../tb/index.js';
import { checksumOf, pattern } from '../checksum.js';
import type { Designs } from '../designs.js';
import { canbenchProgram, type Program, resultOf } from '../program.js';
import type { Pass } from '../turns.js';
import {
  type Context,
  entryOf,
  type Runner,
  SIDES,
  type Side,
  scaled,
  type Timing,
  WASM_AGAINST_NATIVE,
  type Workload,
  WrongResult,
} from '../workload.js';

export interface Directed
  extends Pick<Workload, 'id' | 'title' | 'unit' | 'leftOut' | 'mostRounds'> {
  /** A function serves one that has to be installed first. */
  readonly design: keyof Designs | (() => Promise<CompileOptions>);
  /** Its program in canbench/, if not `directed`. */
  readonly program?: string;
  readonly count: number;
  /** The same count would take cocotb minutes. */
  readonly cocotbCount: number;
  /** The least speed of canbench, as a multiple of a peer's. */
  readonly targets: Partial<Record<(typeof PEERS)[number], number>>;
  /** The writes that precede it, as address and value. */
  readonly setUp?: readonly (readonly [number, number])[];
  /** Says whether a checksum is right after this many units. */
  checkFor(units: number): (checksum: number) => boolean;
}

const PEERS = ['tuned', 'cpp', 'cocotb'] as const;
export const WARM_UP_SHARE = 0.2;

/** Loopback at 1 and 4 Mbit/s, with an interrupt for each frame received. */
const CORE_SET_UP = [
  [REG.MSR.offset, pack(REG.MSR, { LBACK: 1 })],
  [REG.BRPR.offset, 0],
  [REG.BTR.offset, pack(REG.BTR, { TS1: 30, TS2: 7, SJW: 7 })],
  [REG.DP_BRPR.offset, 0],
  [REG.DP_BTR.offset, pack(REG.DP_BTR, { DP_TS1: 6, DP_TS2: 1, DP_SJW: 1 })],
  [addressOf(AREA.FILTER, 0, 0), 0],
  [addressOf(AREA.FILTER, 0, 1), 0],
  [REG.AFR.offset, 1],
  [REG.IER.offset, REG.ISR.fields.RXOK.mask],
  [REG.SRR.offset, pack(REG.SRR, { CEN: 1 })],
] as const;

/** The check of a workload whose reads, in order, are `words`. */
export function reads(words: (units: number) => Iterable<number>): Directed['checkFor'] {
  return (units) => {
    const expected = checksumOf(words(units));
    return (checksum) => checksum === expected;
  };
}

export const CLOCKS: Directed = {
  id: 'clocks',
  title: 'Clocks on the CAN core, nothing awaited',
  unit: 'cycles',
  design: 'core',
  count: 2_000_000,
  cocotbCount: 100_000,
  mostRounds: 3,
  targets: { cpp: 0.95 },
  setUp: CORE_SET_UP,
  // The checksum is the advance of the core's 16-bit timestamp, which shows with a bounded delay.
  checkFor(cycles) {
    const delay = crossingWindows({ period: ns(20) }, { period: ns(25) }).status / ns(25);
    const [counts, slack] = [cycles, delay].map((span) => Math.ceil(span / TIMESTAMP_CYCLES));
    return (advance) => Math.abs(((advance - counts) << 16) >> 16) <= slack;
  },
};

export const EDGES: Directed = {
  id: 'edges',
  title: 'One await per clock edge, with a read and a write',
  unit: 'edges',
  design: 'accumulator',
  count: 2_000_000,
  cocotbCount: 50_000,
  targets: { cocotb: 20 },
  checkFor: reads(function* (edges) {
    for (let index = 0, sum = 0, addend = 0; index < edges; index++) {
      yield sum;
      [sum, addend] = [(sum + addend) | 0, sum ^ index];
    }
  }),
};

export const AXI: Directed = {
  id: 'axi',
  title: 'AXI4-Lite write and read-back, one await each',
  unit: 'pairs',
  design: 'ram',
  count: 500_000,
  cocotbCount: 2000,
  targets: { cocotb: 200 },
  checkFor: reads(function* (pairs) {
    for (let index = 0; index < pairs; index++) yield pattern(index);
  }),
};

export const LOOPBACK: Directed = {
  id: 'loopback',
  title: '64-byte frames through the core in loopback',
  unit: 'frames',
  design: 'core',
  count: 250,
  cocotbCount: 20,
  targets: { cocotb: 20 },
  setUp: CORE_SET_UP,
  checkFor: reads(function* (frames) {
    for (let index = 0; index < frames; index++) {
      yield (index % 2048) << 21;
      yield 0xfc00;
      for (let word = 0; word < 16; word++) yield pattern(16 * index + word);
    }
  }),
};

async function programOf(spec: Directed, side: Side, context: Context): Promise<Program> {
  const design =
    typeof spec.design === 'string' ? context.designs[spec.design] : await spec.design();
  if (side === 'cocotb') return context.peers.cocotb(design);
  if (side === 'tuned' || side === 'cpp') {
    return { command: await context.peers.cppHarness(design, side), args: [] };
  }
  await compile({ ...design, backend: side, onProgress: context.onProgress });
  return canbenchProgram(spec.program ?? 'directed', JSON.stringify({ ...design, backend: side }));
}

interface DirectedRunner extends Runner {
  /** Without `pass` it takes no turns, and may use any core. */
  run(pass?: Pass): Promise<Timing>;
}

export async function prepareDirected(
  spec: Directed,
  side: Side,
  context: Context,
): Promise<DirectedRunner> {
  const program = await programOf(spec, side, context);
  const count = scaled(side === 'cocotb' ? spec.cocotbCount : spec.count, context.scale);
  const warmUp = scaled(count, WARM_UP_SHARE);
  const args = [...program.args, spec.id, warmUp, count, ...(spec.setUp ?? []).flat()];
  // Waves go there, in a file that is named after the side.
  const env = { ...program.env, BENCH_FOLDER: context.folder };
  const isRight = spec.checkFor(warmUp + count);
  const run = async (pass?: Pass): Promise<Timing> => {
    const { checksum, ...timing } = await resultOf({ ...program, args, env }, pass);
    if (!isRight(checksum)) throw new WrongResult(`its checksum, ${checksum}, is wrong`);
    return timing;
  };
  return { count, run };
}

export function directed(spec: Directed): Workload {
  const { id, title, unit, mostRounds, targets, leftOut = {} } = spec;
  const sides = SIDES.filter((side) => !leftOut[side]);
  const comparisons = [
    ...PEERS.filter((to) => !leftOut[to]).map((to) => ({ of: 'native', to, target: targets[to] })),
    ...(leftOut.wasm ? [] : [WASM_AGAINST_NATIVE]),
  ];
  return {
    id,
    title,
    unit,
    mostRounds,
    comparisons,
    leftOut,
    entries: (context) =>
      sides.map((side) => entryOf(side, () => prepareDirected(spec, side, context))),
  };
}
