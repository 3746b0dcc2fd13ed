import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { simulate } from '../sim/index.js';
import { nativeTarget } from './cxx/native-target.js';
import { CompileError, type CompileOptions, compile } from './index.js';
import { resolveRequest } from './request.js';
import { project, setEnv } from './testing/project.js';
import { LARGE_SOURCE_BYTES, verilate } from './verilator/verilate.js';

const SUM = `\ufeffmodule sum #(parameter [63:0] P = 0, parameter S = "") (
  input stop, input \\a.b , input [3:0] list[2], output [63:0] total, output is_x, output [0:2] delete);\r
  \`include "term.svh"
  wire [1:0] too_narrow = total;
  assign total = P + Term + \`EXTRA + list[1];
  assign is_x = S == "x y";
  always @(posedge stop) $stop;
endmodule`;

test('ports and messages keep the names that the user wrote', async (t) => {
  const { path } = project(t, { 'my sum.sv': SUM, 'term.svh': 'localparam Term = 1;' });
  const design = await compile({
    sources: [path('my sum.sv')],
    top: 'sum',
    defines: { EXTRA: 0 },
    parameters: { S: 'x y' },
  });
  t.deepEqual(
    design.ports.map(({ name, direction, width }) => `${direction} ${name} ${width}`),
    [
      'input a.b 1',
      'output delete 3',
      'output is_x 1',
      'input list 4',
      'input stop 1',
      'output total 64',
    ],
  );
  const run = simulate(design, {}, async ({ dut }) => {
    t.is(dut.is_x.value, 1);
    dut.stop.value = 1;
  });
  await t.throwsAsync(run, { message: `at 0 ps, ${path('my sum.sv')}:7: $stop` });
});

test('bad input is a usage error that names the cause', async (t) => {
  const { folder, path } = project(t, {
    'good.sv': 'module good; endmodule',
    'bad.sv': 'module good;\n  wire [1:0] w = 9;\n  assign = ;\nendmodule',
  });
  const faults: [Partial<CompileOptions>, string][] = [
    [{ sources: ['gone.sv'] }, `${path('gone.sv')}: no such file`],
    [{ sources: ['.'] }, 'is not a file'],
    [{ sources: [] }, 'no source files'],
    [{ includeDirs: ['gone'] }, 'gone: no such folder'],
    [{ top: 'other' }, 'no module "other"'],
    [{ top: '--help' }, '"--help" is not a valid name'],
    [{ parameters: { Depth: 1 } }, 'good has no parameter Depth'],
    [{ parameters: { Depth: Number.NaN } }, 'Depth cannot have the value NaN'],
    [{ verilatorArgs: ['--no-such-thing'] }, 'has no option "--no-such-thing"'],
    [{ verilatorArgs: '-Wall' }, 'verilatorArgs must be a list'],
    [{ sources: ['bad.sv'] }, `${path('bad.sv')}:3:`],
  ];
  for (const [changes, text] of faults) {
    await t.throwsAsync(
      compile({ baseDir: folder, sources: ['good.sv'], top: 'good', ...changes }),
      {
        instanceOf: CompileError,
        message: (message) => message.includes(text),
      },
    );
  }
});

test.serial('an unknown option is warned of, with the nearest name', async (t) => {
  const warnings: string[] = [];
  const { error } = console;
  console.error = (text) => warnings.push(text);
  t.teardown(() => Object.assign(console, { error }));
  const options = { sources: [], top: 'a', parameter: {}, coverage: { stateMachine: [] } };
  await t.throwsAsync(compile(options));
  t.deepEqual(warnings, [
    'canbench: compile has no option "parameter", and ignores it; did you mean "parameters"?',
    `canbench: compile's coverage has no option "stateMachine", and ignores it; did you mean "stateMachines"?`,
  ]);
});

test('verilatorArgs reach Verilator, and a dump of the RTL gets no FST under another name', async (t) => {
  const { path } = project(t, {
    'old.v': `module old (input wire logic, output wire bit);
      reg [8*400:1] file;
      assign bit = !logic;
      initial if ($value$plusargs("file=%s", file)) begin $dumpfile(file); $dumpvars; end
    endmodule`,
  });
  const options = { sources: [path('old.v')], top: 'old', waves: true };
  await t.throwsAsync(compile(options), { message: /old\.v:1:/ });
  const design = await compile({ ...options, verilatorArgs: ['--default-language', '1364-2005'] });
  for (const name of ['own.vcd', 'own.fst']) {
    const settings = { waves: path('ours.fst'), plusargs: { file: path(name) } };
    await simulate(design, settings, async ({ dut, sim }) => {
      await sim.timer(10);
      t.is(dut.bit.value, 1);
    });
    t.is(existsSync(path(name)), name === 'own.fst');
  }
});

test.serial('what the C++ compiler says of generated code goes to a log', async (t) => {
  const { path } = project(t, {
    'a.sv': 'module a; endmodule',
    cxx: '#!/bin/sh\n[ "$1" = --version ] && exit\necho "Vtop.h:1:2: error: odd" >&2; exit 1\n',
  });
  chmodSync(path('cxx'), 0o755);
  setEnv(t, { CXX: path('cxx'), CANBENCH_CACHE: path('cache') });
  const { message } = await t.throwsAsync(compile({ sources: [path('a.sv')], top: 'a' }), {
    instanceOf: CompileError,
    message: /^cxx could not build .* try CANBENCH_PLAIN=1/,
  });
  t.notRegex(message, /Vtop|error/);
  t.regex(readFileSync(message.split('The full log is in ')[1], 'utf8'), /error: odd/);
});

const adder = (port: string, body: string) =>
  `typedef struct { logic a; logic b; } pair_t;
  module adder(input clk, input [7:0] a, output logic [7:0] sum, ${port});
    always @(posedge clk) sum <= sum + a;
    ${body}
  endmodule`;
/** Only the first two are translated as they are written. */
const LARGE_DESIGNS = [
  ['no more than plain ports', adder('input b', ''), false, true],
  ['waves', adder('input b', ''), true, true],
  ['an inout port', adder('inout pad', "assign pad = a[0] ? a[1] : 'z;"), false, false],
  ['a port that needs a wrapper', adder('input pair_t pair', ''), false, false],
  [
    'a cover with an action',
    adder('input b', 'cover property (@(posedge clk) b) $stop;'),
    false,
    false,
  ],
] as const;

for (const [kind, source, waves, isEarlyRunTaken] of LARGE_DESIGNS) {
  test(`a large design with ${kind} gets the same C++ as a small one`, async (t) => {
    const { path, write } = project(t, {});
    const translate = async (text: string) => {
      write('adder.sv', text);
      const { folder } = project(t, {});
      const request = resolveRequest({ sources: [path('adder.sv')], top: 'adder' });
      const model = await verilate(await nativeTarget(), request, { waves }, folder);
      const names = readdirSync(folder).filter((name) => /\.(cpp|h)$/.test(name));
      const code = names.map((name) => [name, readFileSync(join(folder, name), 'latin1')]);
      return { folder, outcome: { model, code } };
    };
    const small = await translate(source);
    const large = await translate(source + '\n'.repeat(LARGE_SOURCE_BYTES));
    t.deepEqual(large.outcome, small.outcome);
    if (isEarlyRunTaken) t.deepEqual(readdirSync(join(large.folder, 'early')), []);
  });
}
