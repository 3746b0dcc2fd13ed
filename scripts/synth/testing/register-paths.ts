// Lists every path between the registers, RAMs and pins of a netlist, under Vivado's names.

import type { Bit, Cell, Netlist } from '../../../tb/mutate/netlist.js';
import type { ClockName } from '../timing.js';

export interface Point {
  readonly name: string;
  /** None for a pin that follows no clock. */
  readonly clock: ClockName | undefined;
  readonly hasAsyncReset?: boolean;
  /** It carries ASYNC_REG. */
  readonly isSynchroniser?: boolean;
}

export interface Path {
  readonly from: Point;
  readonly to: Point;
  /** D, CLR or PRE of a flip-flop; ADDR, WE or DI of a RAM; empty for an output. */
  readonly pin: string;
}

/** Yosys commands that name each flip-flop cell after its register. They must come first. */
export const NAME_REGISTERS = ['proc -norom', 'rename -wire t:$*dff*', 'flatten'];

/** Through any other cell, each output bit counts as depending on all inputs. */
const BITWISE = new Set(['$mux', '$and', '$or', '$xor', '$not']);

const ASYNCHRONOUS_PORTS = new Set(['s_axi_aresetn', 'apb_resetn', 'can_phy_rx', 'can_phy_tx']);
const CLOCK_PORTS: Record<string, ClockName> = {
  s_axi_aclk: 'host',
  apb_clk: 'host',
  can_clk: 'can_clk',
  can_clk_x2: 'can_clk_x2',
};

function vivadoName(cellName: string): string {
  return `${cellName.replace(/\$a?dff$/, '').replaceAll('.', '/')}_reg`;
}

function portBits(cell: Cell, direction: 'input' | 'output'): Bit[] {
  return Object.entries(cell.connections).flatMap(([port, bits]) =>
    cell.port_directions[port] === direction ? bits : [],
  );
}

/** Takes a flat netlist whose RAMs still have their read registers outside. */
export function registerPaths(netlist: Netlist): Path[] {
  const drivers = new Map<Bit, { point?: Point; inputs: Bit[] }>();
  const ends: { to: Point; pin: string; bits: Bit[] }[] = [];
  const synchronisers = new Set(
    Object.values(netlist.netnames).flatMap((net) => (net.attributes.ASYNC_REG ? net.bits : [])),
  );

  function clockOf(name: string, bits: Bit[]): ClockName {
    const port = Object.keys(CLOCK_PORTS).find((candidate) =>
      bits.every((bit) => bit === netlist.ports[candidate].bits[0]),
    );
    if (!port) throw new Error(`${name} is not clocked by exactly one of the clock pins`);
    return CLOCK_PORTS[port];
  }

  function addRegister(name: string, { connections, parameters }: Cell): void {
    const { CLK, ARST, D, Q } = connections;
    for (const [index, bit] of Q.entries()) {
      const point = {
        name: vivadoName(name) + (Q.length > 1 ? `[${index}]` : ''),
        clock: clockOf(name, CLK),
        hasAsyncReset: ARST !== undefined,
        isSynchroniser: synchronisers.has(bit),
      };
      drivers.set(bit, { point, inputs: [] });
      ends.push({ to: point, pin: 'D', bits: [D[index]] });
      if (!ARST) continue;
      const pin = parameters.ARST_VALUE.at(-1 - index) === '1' ? 'PRE' : 'CLR';
      ends.push({ to: point, pin, bits: ARST });
    }
  }

  function addRam(name: string, { connections }: Cell): void {
    const { WR_CLK, WR_ADDR, WR_EN, WR_DATA, RD_ADDR, RD_DATA } = connections;
    const point = { name: vivadoName(name), clock: clockOf(name, WR_CLK) };
    for (const bit of RD_DATA) drivers.set(bit, { point, inputs: RD_ADDR });
    for (const [pin, bits] of Object.entries({ ADDR: WR_ADDR, WE: WR_EN, DI: WR_DATA })) {
      ends.push({ to: point, pin, bits });
    }
  }

  function addLogic(cell: Cell): void {
    const { A, B, S = [] } = cell.connections;
    const all = portBits(cell, 'input');
    for (const [index, bit] of portBits(cell, 'output').entries()) {
      const operands = [A, B].flatMap((bits) => bits?.at(Math.min(index, bits.length - 1)) ?? []);
      drivers.set(bit, { inputs: BITWISE.has(cell.type) ? [...operands, ...S] : all });
    }
  }

  for (const [name, { direction, bits }] of Object.entries(netlist.ports)) {
    const clock = ASYNCHRONOUS_PORTS.has(name) ? undefined : (CLOCK_PORTS[name] ?? 'host');
    const point: Point = { name, clock };
    if (direction === 'output') ends.push({ to: point, pin: '', bits });
    else for (const bit of bits) drivers.set(bit, { point, inputs: [] });
  }
  for (const [name, cell] of Object.entries(netlist.cells)) {
    if (cell.type === '$dff' || cell.type === '$adff') addRegister(name, cell);
    else if (cell.type === '$mem_v2') addRam(name, cell);
    else if (cell.connections.CLK) throw new Error(`${name} is an unknown ${cell.type} cell`);
    else addLogic(cell);
  }

  function sourcesOf(bits: Bit[]): Set<Point> {
    const cone = new Set(bits);
    const sources = new Set<Point>();
    for (const bit of cone) {
      const { point, inputs = [] } = drivers.get(bit) ?? {};
      if (point) sources.add(point);
      for (const input of inputs) cone.add(input);
    }
    return sources;
  }

  return ends.flatMap(({ to, pin, bits }) =>
    [...sourcesOf(bits)].map((from) => ({ from, to, pin })),
  );
}

/** can_clk and can_clk_x2 count as one domain. */
export function crosses({ from, to }: Path): boolean {
  return !from.clock || !to.clock || (from.clock === 'host') !== (to.clock === 'host');
}

export function describePath({ from, to, pin }: Path): string {
  return `${from.name} -> ${to.name}${pin && `/${pin}`}`;
}
