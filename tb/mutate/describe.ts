// Puts a fault into the words of the source.
import type { Mutant } from './draw.js';
import type { Bit, Cell, Netlist } from './netlist.js';
import { bitsOf, downstream, parsePosition } from './sites.js';

const EFFECTS = { inv: 'inverted', const0: 'stuck at 0', const1: 'stuck at 1' };

const OPERATORS: Record<string, string> = {
  $add: '+',
  $and: '&',
  $bmux: '[]',
  $demux: '[]',
  $div: '/',
  $eq: '==',
  $eqx: '===',
  $ge: '>=',
  $gt: '>',
  $le: '<=',
  $logic_and: '&&',
  $logic_not: '!',
  $logic_or: '||',
  $lt: '<',
  $mod: '%',
  $mul: '*',
  $ne: '!=',
  $neg: '-',
  $nex: '!==',
  $not: '~',
  $or: '|',
  $pow: '**',
  $reduce_and: '&',
  $reduce_bool: '!= 0',
  $reduce_or: '|',
  $reduce_xor: '^',
  $reduce_xnor: '~^',
  $shift: '[]',
  $shiftx: '[]',
  $shl: '<<',
  $shr: '>>',
  $sshl: '<<<',
  $sshr: '>>>',
  $sub: '-',
  $xnor: '~^',
  $xor: '^',
};

const CHOICES: Record<string, Record<string, string>> = {
  $mux: {
    S: 'the select of a choice',
    A: 'the value chosen at select 0',
    B: 'the value chosen at select 1',
    Y: 'the result of a choice',
  },
  $tribuf: {
    EN: 'the enable of a three-state driver',
    A: 'the value of a three-state driver',
  },
  $pmux: {
    S: 'the labels of a case',
    A: 'the default of a case',
    B: 'the values of a case',
    Y: 'the result of a case',
  },
};

const REGISTER_PORTS: Record<string, string> = { Q: 'output', EN: 'enable', AD: 'reset value' };

function describePort({ type, connections }: Cell, port: string): string {
  const choice = CHOICES[type === '$bwmux' ? '$mux' : type];
  if (choice) return choice[port];
  if ('Q' in connections) {
    return `the ${REGISTER_PORTS[port] ?? 'input'} of a ${type.includes('latch') ? 'latch' : 'register'}`;
  }
  const isZeroTest = type === '$logic_not' && connections.A.length > 1;
  const operator = isZeroTest ? '== 0' : (OPERATORS[type] ?? type);
  if (port === 'Y') return `the result of ${operator}`;
  if (port === 'S') return `the index of ${operator}`;
  if (!('B' in connections)) return `the operand of ${operator}`;
  return `the ${port === 'A' ? 'left' : 'right'} operand of ${operator}`;
}

/** What `file` calls a bit, or failing that any other file. */
function signalOf({ netnames }: Netlist, bit: Bit, file: string) {
  if (typeof bit !== 'number') return undefined;
  const named = Object.entries(netnames).filter(
    ([name, net]) => !name.includes('$') && net.bits.includes(bit),
  );
  const own = named.find(([, net]) => parsePosition(net.attributes.src)?.file === file);
  const [path, net] = own ?? named[0] ?? [];
  if (!path || !net) return undefined;
  const index = net.bits.length > 1 ? `[${net.bits.indexOf(bit) + (net.offset ?? 0)}]` : '';
  return { path, name: `${path.split('.').at(-1)}${index}` };
}

/** The nearest signal with a name that the cell drives. */
function destinationOf(netlist: Netlist, start: Cell, file: string): string | undefined {
  for (const cell of downstream(netlist, start)) {
    const signal = signalOf(netlist, bitsOf(cell, 'output')[0], file);
    if (signal) return signal.path;
  }
  return undefined;
}

export function describeMutant(netlist: Netlist, mutant: Mutant): string {
  const { port, bit, mode, site } = mutant;
  const cell = netlist.cells[mutant.cell];
  const bits = cell.connections[port];
  const signal = signalOf(netlist, bits[bit], site.file);
  const destination = destinationOf(netlist, cell, site.file);
  const [, column] = site.range.split(/[.-]/);
  return [
    bits.length > 1 && `bit ${bit} of`,
    describePort(cell, port),
    signal && `(${signal.name})`,
    `at column ${column} is ${EFFECTS[mode]}${destination ? `, in ${destination}` : ''}`,
  ]
    .filter(Boolean)
    .join(' ');
}
