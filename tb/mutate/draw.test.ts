import test from 'ava';
import fc from 'fast-check';
import { describeMutant } from './describe.js';
import { drawMutants, findConstructs } from './draw.js';
import type { Bit, Cell, Netlist } from './netlist.js';
import { findSites } from './sites.js';

function cell(type: string, src: string, connections: Record<string, Bit[]>): Cell {
  const directions = Object.keys(connections).map((port) => [
    port,
    'YQ'.includes(port) ? 'output' : 'input',
  ]);
  return {
    type,
    attributes: { src },
    connections,
    port_directions: Object.fromEntries(directions),
  };
}

function net(bits: Bit[]): Netlist['netnames'][string] {
  return { bits, attributes: { src: 'a.sv:1.1-1.9' } };
}

/** Of the register's two bits, only the lower one reaches the output. */
const FIRST: Netlist = {
  ports: { out: { direction: 'output', bits: [30] } },
  netnames: { 'u.mask': net([3, 4]), 'u.held_q': net([20, 21]) },
  cells: {
    index: cell('$shiftx', 'a.sv:0.0-0.0', { A: [3, 4], B: [5], Y: [6] }),
    choice: cell('$mux', 'a.sv:7.5-9.8|a.sv:7.9-7.14', {
      A: [3, 4],
      B: ['0', '1'],
      S: [6],
      Y: [10, 11],
    }),
    register: cell('$adff', 'a.sv:6.3-10.6', { CLK: [1], ARST: [2], D: [10, 11], Q: [20, 21] }),
    last: cell('$logic_not', 'b.sv:3.12-3.19', { A: [20], Y: [30] }),
    unread: cell('$not', 'a.sv:12.1-12.5', { A: [21], Y: [31] }),
  },
};

const SECOND: Netlist = {
  ...FIRST,
  cells: { ...FIRST.cells, extra: cell('$not', 'c.sv:2.1-2.5', { A: [7], Y: [5] }) },
};

const draw = (netlists: Netlist[], seed: number, count: number) =>
  drawMutants(netlists, findConstructs(netlists), seed, count);

test('sites are the bits that reach an output, without clocks and resets', (t) => {
  const sites = findSites(FIRST).map(({ cell, file, line, ports }) => [
    `${cell} ${file}:${line}`,
    Object.fromEntries(ports),
  ]);
  t.deepEqual(Object.fromEntries(sites), {
    'index a.sv:7': { A: [0, 1], B: [0], Y: [0] },
    'choice a.sv:7': { A: [0], B: [0], S: [0], Y: [0] },
    'register a.sv:6': { D: [0], Q: [0] },
    'last b.sv:3': { A: [0], Y: [0] },
  });
});

test('a draw starts with every file, repeats nothing, and only grows with its count', (t) => {
  const draws = new Set<string>();
  const holds = fc.property(fc.nat(), (seed) => {
    const mutants = draw([FIRST, SECOND], seed, 4);
    const start = draw([FIRST, SECOND], seed, 3);
    t.deepEqual(start, mutants.slice(0, 3));
    t.deepEqual(start.map(({ site, design }) => `${site.file} in ${design}`).sort(), [
      'a.sv in 0',
      'b.sv in 0',
      'c.sv in 1',
    ]);
    t.is(new Set(mutants.map(({ site }) => site.range)).size, 4);
    for (const { cell, port, mode } of mutants) {
      if (cell === 'choice' && port === 'B') t.is(mode, 'const1');
    }
    draws.add(JSON.stringify(mutants));
  });
  fc.assert(holds, { seed: 1 });
  t.true(draws.size > 50);
});

test('more mutants than constructs are refused', (t) => {
  t.throws(() => draw([FIRST], 1, 4), { message: /room for 3 mutants, not for 4/ });
});

test('a fault is described with the names of the source', (t) => {
  const [, site] = findSites(FIRST);
  const mutant = {
    id: 1,
    design: 0,
    site,
    cell: 'choice',
    port: 'A',
    bit: 0,
    mode: 'inv',
  } as const;
  t.is(
    describeMutant(FIRST, mutant),
    'bit 0 of the value chosen at select 0 (mask[0]) at column 9 is inverted, in u.held_q',
  );
});
