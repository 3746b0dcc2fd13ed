import { relative } from 'node:path';
import test, { type ExecutionContext } from 'ava';
import fc from 'fast-check';
import { project } from '../compile/testing/project.js';
import { searchDesign } from './find-design.js';
import { outlineOf } from './outline.js';

const module = (name: string, body = '') => `module ${name}(input a);\n${body}\nendmodule\n`;

function search(t: ExecutionContext, files: Record<string, string | Uint8Array>, top?: string) {
  const { folder } = project(t, files);
  const found = searchDesign([folder], top);
  const names = (paths: readonly string[]) => paths.map((path) => relative(folder, path));
  return found && { top: found.top, files: names(found.sources), dirs: names(found.includeDirs) };
}

test('a design gets the files that it needs, macros and packages first', (t) => {
  const files = {
    'rtl/a_top.sv': `\`include "sub/w.vh"\n${module('top', 'z::t x = `ONE; leaf #(1) u[1:0] (a);')}`,
    'rtl/leaf.v': module('leaf'),
    'rtl/macros.v': '`define ONE 1',
    'rtl/y.sv': 'package y; endpackage : y',
    'rtl/z.sv': 'package z; import y::*; endpackage',
    'inc/sub/w.vh': '`define W 8',
    'tb/tb.sv': 'module tb; top dut(.a()); endmodule',
    'tb/tb2.sv': 'module tb2 #(parameter N = (1)); top dut(.a()); endmodule',
    'tb/tb3.sv': 'module tb3(); leaf dut(.a()); endmodule',
    'build/netlist.v': module('top'),
  };
  t.deepEqual(search(t, files), {
    top: 'top',
    files: ['rtl/macros.v', 'rtl/y.sv', 'rtl/z.sv', 'rtl/a_top.sv', 'rtl/leaf.v'],
    dirs: ['inc'],
  });
});

test('comments, strings, labels and signal names are no instances', (t) => {
  const body = '// b u(a);\n/* b u(a); */ initial $display("b u(a); module c(input x);"); wire b;';
  const files = { 'x.sv': `${module('b').trim()} : b\n${module('a', body)}` };
  t.throws(() => search(t, files), { message: /--top b .*x\.sv\)\n {2}--top a / });
  t.is(search(t, files, 'a')?.top, 'a');
  t.throws(() => search(t, files, 'c'), { message: /no module "c".*they have b, a/ });
});

test("the user's list is used if it has the whole design", (t) => {
  const files = {
    'top.v': module('top', 'leaf u(a);'),
    'leaf.v': module('leaf'),
    'old/leaf.v': module('leaf'),
  };
  t.throws(() => search(t, files), { message: /leaf is declared in .*leaf\.v and in .*old/ });
  const lists = { 'all.f': 'top.v\nleaf.v', 'part.f': 'top.v', 'vcs.f': '-sverilog' };
  t.deepEqual(search(t, { ...files, ...lists })?.files, ['all.f']);
});

test('a folder without Verilog has no design', (t) => {
  t.is(search(t, { 'README.md': module('a'), 'solver.f': '      PROGRAM X' }), undefined);
});

test('a file reads the same however it was saved', (t) => {
  const text = `\ufeff// größe\n${module('top')}`;
  const saved = [
    text,
    text.replaceAll('\n', '\r\n'),
    text.replaceAll('\n', '\r'),
    Buffer.from(text, 'utf16le'),
    Buffer.from(text.slice(1), 'latin1'),
  ];
  for (const content of saved) t.is(search(t, { 'TOP.V': content })?.top, 'top');
});

test('what a comment or a string holds never counts', (t) => {
  const pieces = ['module x(input a);', 'endmodule', 'y u(a);', '`include ', '//', '/*', ' ', "'"];
  const noise = fc.array(fc.constantFrom(...pieces)).map((parts) => parts.join(''));
  const holds = fc.property(noise, (text) => {
    const body = `// ${text}\n/* ${text.replaceAll('*/', '')} */ initial $write("${text}"); z u(a);`;
    const { units, instances } = outlineOf('', module('top', body));
    t.deepEqual([units.map(({ name }) => name), instances.has('y')], [['top'], false]);
    t.true(instances.has('z'));
  });
  fc.assert(holds, { seed: 1 });
});
