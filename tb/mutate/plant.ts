// Plants faults in a netlist, each behind a switch, and writes it as Verilog with the design's ports.
import { UsageError } from '../base/usage-error.js';
import { Cache } from '../compile/cache/cache.js';
import { SELECT_PLUSARG as SELECT } from '../project/simulate-mutant.js';
import type { Port } from '../sim/index.js';
import { type Bit, type Fault, ID_BITS, type Netlist } from './netlist.js';
import { runYosys, type Yosys } from './yosys.js';

type NumberedFault = Fault & { readonly id: number };

const NETLIST_MODULE = 'canbench_netlist';

function initialValue({ netnames }: Netlist, bit: Bit): string | undefined {
  return Object.values(netnames)
    .filter(({ bits, attributes }) => attributes.init && bits.includes(bit))
    .map(({ bits, attributes }) => attributes.init?.at(-1 - bits.indexOf(bit)))
    .find((value) => value !== 'x');
}

/** A copy with one more input, which switches on the fault whose id it carries. */
export function withFaults(original: Netlist, faults: readonly NumberedFault[]): Netlist {
  const netlist = structuredClone(original);
  const { ports, cells, netnames } = netlist;
  let lastNet = Object.values(netnames)
    .flatMap(({ bits }) => bits)
    .reduce<number>((last, bit) => (typeof bit === 'number' ? Math.max(last, bit) : last), 1);
  const addCell = (type: string, inputs: Record<string, Bit[]>, result: Bit = ++lastNet): Bit => {
    const widths = Object.entries(inputs).flatMap(([port, { length }]) => [
      [`${port}_WIDTH`, length],
      [`${port}_SIGNED`, 0],
    ]);
    const directions = Object.keys(inputs).map((port) => [port, 'input']);
    cells[`$fault$${result}`] = {
      type,
      parameters: type === '$mux' ? { WIDTH: 1 } : { ...Object.fromEntries(widths), Y_WIDTH: 1 },
      attributes: {},
      port_directions: { ...Object.fromEntries(directions), Y: 'output' },
      connections: { ...inputs, Y: [result] },
    };
    return result;
  };
  const select = Array.from({ length: ID_BITS }, () => ++lastNet);
  ports[SELECT] = { direction: 'input', bits: select };

  for (const { id, cell, port, bit, mode } of faults) {
    const addSwitch = (good: Bit, result?: Bit): Bit => {
      const code = select.map((_, index): Bit => ((id >> index) & 1 ? '1' : '0'));
      const isOn = addCell('$eq', { A: select, B: code });
      const stuck = mode === 'const1' ? '1' : '0';
      const bad = mode === 'inv' ? addCell('$not', { A: [good] }) : stuck;
      return addCell('$mux', { A: [good], B: [bad], S: [isOn] }, result);
    };
    const bits = cells[cell].connections[port];
    const net = bits[bit];
    if (cells[cell].port_directions[port] === 'input') {
      bits[bit] = addSwitch(net);
    } else {
      bits[bit] = ++lastNet;
      // A register's initial value belongs to the net that it drives.
      const attributes = { init: initialValue(original, net) };
      netnames[`$fault$good$${id}`] = { bits: [bits[bit]], attributes };
      addSwitch(bits[bit], net);
    }
  }
  return netlist;
}

const escaped = (name: string): string => `\\${name} `;

/** Every element of the port, from its left index to its right one. */
function elementsOf({ name, dimensions = [] }: Port): string[] {
  return dimensions.reduce(
    (arrays, { low, length, descending }) =>
      arrays.flatMap((array) =>
        Array.from({ length }, (_, at) => `${array}[${low + (descending ? length - 1 - at : at)}]`),
      ),
    [escaped(name)],
  );
}

function declarationOf({ name, direction, width, signed, dimensions = [] }: Port): string {
  const ranges = dimensions.map(({ low, length }) => `[${low}:${low + length - 1}]`).join('');
  const vector = width > 1 ? `[${width - 1}:0] ` : '';
  return `${direction} wire ${signed ? 'signed ' : ''}${vector}${escaped(name)}${ranges}`;
}

/** Yosys flattens arrays and forgets signs, so this module gives the tests the real ports back. */
function topModule(top: string, ports: readonly Port[]): string {
  const connections = ports.map((port) => {
    const elements = elementsOf(port).join(', ');
    return `.${escaped(port.name)}(${port.dimensions ? `{${elements}}` : elements})`;
  });
  return [
    `module ${top} (${ports.map((port) => `\n  ${declarationOf(port)}`).join(',')}\n);`,
    // Verilator evaluates all that depends on an input at every step, and a register only once.
    `  reg [${ID_BITS - 1}:0] ${SELECT};`,
    `  initial if (!$value$plusargs("${SELECT}=%d", ${SELECT})) $fatal(1, "No mutant is selected");`,
    `  ${NETLIST_MODULE} ${NETLIST_MODULE} (${[`.${SELECT}(${SELECT})`, ...connections].join(',\n    ')});`,
    'endmodule\n',
  ].join('\n');
}

function checkedPorts(netlist: Netlist, top: string, real?: readonly Port[]): readonly Port[] {
  const own = Object.entries(netlist.ports).map(([name, { direction, bits }]) => ({
    name,
    direction,
    width: bits.length,
  }));
  const ports = real?.filter(({ internal }) => !internal) ?? own;
  for (const port of ports) {
    const { width } = own.find(({ name }) => name === port.name) ?? {};
    if (width === port.width * elementsOf(port).length && !('real' in port)) continue;
    throw new UsageError(
      `The port ${port.name} of ${top} is not the same for Yosys, which defines SYNTHESIS, as in a simulation`,
    );
  }
  return ports;
}

/** Gives the path of one Verilog file that holds all the faults. `ports` are the real design's. */
export async function plantFaults(
  yosys: Yosys,
  netlist: Netlist,
  faults: readonly NumberedFault[],
  top: string,
  ports?: readonly Port[],
): Promise<string> {
  const wrapper = topModule(top, checkedPorts(netlist, top, ports));
  const verilog = await runYosys(yosys, {
    input: JSON.stringify({ modules: { [NETLIST_MODULE]: withFaults(netlist, faults) } }),
    commands: (input, output) => [
      `read_json ${input}`,
      'opt_clean -purge',
      'splitnets -driver',
      `write_verilog -noattr ${output}`,
    ],
  });
  // Verilator would assert that one label matches, and so find faults that no test does.
  const plain = verilog.replaceAll('// synopsys parallel_case', '');
  return new Cache().keepText('mutants.v', `${plain}\n${wrapper}`);
}
