import { readFileSync } from 'node:fs';
import test, { type ExecutionContext } from 'ava';
import { resolveRequest } from '../compile/request.js';
import { project } from '../compile/testing/project.js';
import type { Port } from '../sim/index.js';
import { elaborate } from './elaborate.js';
import { plantFaults } from './plant.js';
import { findYosys } from './yosys.js';

const yosys = await findYosys();

const SOURCE = `module t (input clk, input [5:0] a, output reg [3:0] y = 4'b0110);
  always @(posedge clk) case (a[5:4]) 0: y <= a[3:0]; 1: y <= ~y; 2: y <= y + 1; endcase
endmodule`;

/** The Verilog with a fault at bit 1 of the register's output. */
async function planted(t: ExecutionContext, ports?: Port[]): Promise<string> {
  const { path } = project(t, { 't.v': SOURCE });
  const request = resolveRequest({ sources: [path('t.v')], top: 't' });
  const netlist = await elaborate(yosys, request, { sourceDir: path('.') });
  const cell = Object.keys(netlist.cells).find((name) => netlist.cells[name].type === '$dff');
  const fault = { id: 1, cell, port: 'Q', bit: 1, mode: 'inv' };
  return readFileSync(await plantFaults(yosys, netlist, [fault], 't', ports), 'utf8');
}

test('the netlist has no case assertion that could find a mutant by itself', async (t) => {
  const verilog = await planted(t);
  t.true(verilog.includes('casez'));
  t.notRegex(verilog, /(parallel|full)_case|\b(unique|priority) case|\bassert\b/);
});

test('a register keeps its initial value behind a fault', async (t) => {
  t.regex(await planted(t), /reg \[3:0\] \S+ += 4'h6;/);
});

test('an array port is joined from its left index, and another width is refused', async (t) => {
  const array = (dimension: object) => [
    { name: 'a', direction: 'input', width: 2, dimensions: [{ low: 1, length: 3, ...dimension }] },
  ];
  const joined = async (dimension: object) =>
    /\.\\a \((.*?)\)/.exec(await planted(t, array(dimension)))?.[1].replaceAll('\\a ', '');
  t.is(await joined({}), '{[1], [2], [3]}');
  t.is(await joined({ descending: true }), '{[3], [2], [1]}');
  await t.throwsAsync(joined({ length: 4 }), { message: /^The port a of t is not the same/ });
});
