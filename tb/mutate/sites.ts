// Where a fault may go: the bits at the ports of cells from which some path leads to an output.
import { groupBy } from '../base/group-by.js';
import { memoised } from '../base/memoised.js';
import type { Bit, Cell, Netlist } from './netlist.js';
import { decodePath } from './preprocess.js';

export interface Position {
  /** Relative to the folder of the sources. */
  readonly file: string;
  readonly line: number;
  /** Tells the constructs of one line apart. */
  readonly range: string;
}

export interface Site extends Position {
  readonly cell: string;
  /** By port, the indices of the bits that may be mutated. */
  readonly ports: ReadonlyMap<string, readonly number[]>;
}

/** Bit i of their result depends only on bit i of each operand, and on the ports below. */
const BITWISE = new Set(['$and', '$or', '$xor', '$not', '$mux', '$pmux', '$dff', '$adff']);
/** A fault here would make a new clock or reset domain, which slows every mutant of the build. */
const TIMING_PORTS = new Set(['CLK', 'ARST', 'ALOAD', 'SET', 'CLR']);
const SHARED_PORTS = new Set(['S', ...TIMING_PORTS]);

function portsOf(cell: Cell, direction: 'input' | 'output'): [port: string, bits: Bit[]][] {
  const ports = Object.entries(cell.connections);
  return ports.filter(([port]) => cell.port_directions[port] === direction);
}

export function bitsOf(cell: Cell, direction: 'input' | 'output'): Bit[] {
  return portsOf(cell, direction).flatMap(([, bits]) => bits);
}

function isLive(cell: Cell, port: string, index: number, live: ReadonlySet<Bit>): boolean {
  if (cell.port_directions[port] === 'output') return live.has(cell.connections[port][index]);
  const result = bitsOf(cell, 'output');
  const { length } = cell.connections[port];
  // A narrower operand may be sign-extended.
  const isBitwise = BITWISE.has(cell.type) && !SHARED_PORTS.has(port) && length >= result.length;
  return isBitwise ? live.has(result[index % result.length]) : result.some((bit) => live.has(bit));
}

function liveBits({ ports, cells }: Netlist): Set<Bit> {
  const outputs = Object.values(ports).filter(({ direction }) => direction !== 'input');
  const live = new Set(outputs.flatMap(({ bits }) => bits));
  for (let before = 0; before < live.size; ) {
    before = live.size;
    for (const cell of Object.values(cells)) {
      for (const [port, bits] of portsOf(cell, 'input')) {
        for (const [index, bit] of bits.entries()) {
          if (!live.has(bit) && isLive(cell, port, index, live)) live.add(bit);
        }
      }
    }
  }
  return live;
}

const POSITION = /^(.+):(([1-9]\d*)\.\d+(?:-(\d+)\.\d+)?)$/;

/** Yosys lists a branch's condition and the whole branch, in any order; this is the shortest. */
export function parsePosition(src = ''): Position | undefined {
  const positions = src.split('|').flatMap((entry) => {
    const [, path, range, line, lastLine = line] = POSITION.exec(entry) ?? [];
    if (path === undefined) return [];
    const file = decodePath(path);
    return [{ file, line: Number(line), range, lines: Number(lastLine) - Number(line) }];
  });
  const [first] = positions.sort((a, b) => a.lines - b.lines || (a.range < b.range ? -1 : 1));
  return first && { file: first.file, line: first.line, range: first.range };
}

/** By bit, the cells that read it, each with its place in the netlist. */
const readersOf = memoised(({ cells }: Netlist) => {
  const reads = Object.values(cells).flatMap((cell, place) =>
    bitsOf(cell, 'input').map((bit) => ({ bit, cell, place })),
  );
  return groupBy(reads, ({ bit }) => bit);
});

/** The cell, and then those that it feeds, nearest first. */
export function* downstream(netlist: Netlist, start: Cell): Generator<Cell> {
  const readers = readersOf(netlist);
  const reached = new Set([start]);
  for (const cell of reached) {
    yield cell;
    const reads = bitsOf(cell, 'output').flatMap((bit) => readers.get(bit) ?? []);
    for (const read of reads.sort((a, b) => a.place - b.place)) reached.add(read.cell);
  }
}

/** Yosys gives no line to some cells, such as a variable index. They get that of their reader. */
function positionOf(netlist: Netlist, cell: Cell): Position | undefined {
  for (const { attributes } of downstream(netlist, cell)) {
    const position = parsePosition(attributes.src);
    if (position) return position;
  }
  return undefined;
}

export function findSites(netlist: Netlist): Site[] {
  const live = liveBits(netlist);
  return Object.entries(netlist.cells).flatMap(([name, cell]) => {
    // The logic around a memory is mutated, but not its array.
    if (cell.type.startsWith('$mem')) return [];
    const ports = Object.entries(cell.connections).flatMap(([port, bits]) => {
      // Behind a switch, a three-state driver could no longer let go.
      if (TIMING_PORTS.has(port) || (cell.type === '$tribuf' && port === 'Y')) return [];
      const indices = [...bits.keys()].filter(
        (index) => !['x', 'z'].includes(`${bits[index]}`) && isLive(cell, port, index, live),
      );
      return indices.length > 0 ? [[port, indices] as const] : [];
    });
    const position = ports.length > 0 && positionOf(netlist, cell);
    return position ? [{ ...position, cell: name, ports: new Map(ports) }] : [];
  });
}
