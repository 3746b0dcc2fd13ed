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
  type Comparison,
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

export interface Directed extends Pick<Workload, 'id' | 'title' | 'unit'> {
  readonly design: keyof Designs;
  readonly count: number;
  /** The same count would take cocotb minutes. */
  readonly cocotbCount: number;
  readonly target: Omit<Comparison, 'of'>;
  /** The writes that precede it, as address and value. */
  readonly setUp?: readonly (readonly [number, number])[];
  /** Says whether a checksum is right after this many units. */
  checkFor(units: number): (checksum: number) => boolean;
}

const PEERS = ['tuned', 'cpp', 'cocotb'];
const WARM_UP_SHARE = 0.2;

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
function reads(words: (units: number) => Iterable<number>): Directed['checkFor'] {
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
  cocotbCount: 200_000,
  target: { to: 'cpp', target: 0.95 },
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
  target: { to: 'cocotb', target: 20 },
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
  target: { to: 'cocotb', target: 200 },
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
  target: { to: 'cocotb', target: 20 },
  setUp: CORE_SET_UP,
  checkFor: reads(function* (frames) {
    for (let index = 0; index < frames; index++) {
      yield (index % 2048) << 21;
      yield 0xfc00;
      for (let word = 0; word < 16; word++) yield pattern(16 * index + word);
    }
  }),
};

async function programOf(side: Side, design: CompileOptions, context: Context): Promise<Program> {
  if (side === 'cocotb') return context.peers.cocotb(design);
  if (side === 'tuned' || side === 'cpp') {
    return { command: await context.peers.cppHarness(design, side), args: [] };
  }
  await compile({ ...design, backend: side, onProgress: context.onProgress });
  return canbenchProgram('directed', JSON.stringify({ ...design, backend: side }));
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
  const program = await programOf(side, context.designs[spec.design], context);
  const count = scaled(side === 'cocotb' ? spec.cocotbCount : spec.count, context.scale);
  const warmUp = scaled(count, WARM_UP_SHARE);
  const args = [...program.args, spec.id, warmUp, count, ...(spec.setUp ?? []).flat()];
  const isRight = spec.checkFor(warmUp + count);
  const run = async (pass?: Pass): Promise<Timing> => {
    const { checksum, ...timing } = await resultOf({ ...program, args }, pass);
    if (!isRight(checksum)) throw new WrongResult(`its checksum, ${checksum}, is wrong`);
    return timing;
  };
  return { count, run };
}

export function directed(spec: Directed): Workload {
  const { id, title, unit, target } = spec;
  return {
    id,
    title,
    unit,
    comparisons: [
      ...PEERS.map((to) => ({ of: 'native', to, ...(to === target.to && target) })),
      WASM_AGAINST_NATIVE,
    ],
    entries: (context) =>
      SIDES.map((side) => entryOf(side, () => prepareDirected(spec, side, context))),
  };
}
