import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import test from 'ava';
import { type Design, simulate } from '../sim/index.js';
import '../sim/testing/probe.js';
import { Cache } from './cache.js';
import { CompileError, type CompileOptions, compile } from './index.js';
import { project, setEnv } from './testing/project.js';

// A cache of its own, with the runtime that the probe's build has left in the usual one.
const cache = mkdtempSync(join(tmpdir(), 'canbench cäche '));
cpSync(join(new Cache().root, 'runtime'), join(cache, 'runtime'), { recursive: true });
process.env.CANBENCH_CACHE = cache;
test.after.always(() => rmSync(cache, { recursive: true, maxRetries: 5 }));

const SUM = `\ufeffmodule sum #(parameter [63:0] P = 0, parameter S = "") (
  input stop, input \\a.b , input [3:0] list[2], output [63:0] total, output is_x, output [0:2] delete);\r
  \`include "term.svh"
  wire [1:0] too_narrow = total;
  assign total = P + Term + \`EXTRA + list[1];
  assign is_x = S == "x y";
  always @(posedge stop) $stop;
endmodule`;

const total = (design: Design) => simulate(design, {}, async ({ dut }) => dut.total.value);

test('a changed source, include, parameter or define rebuilds, and nothing else does', async (t) => {
  const { folder, write } = project(t, {
    'my sum.sv': SUM,
    'first/other.svh': '',
    'second/term.svh': 'localparam Term = 1;',
  });
  const build = async (changes: Partial<CompileOptions> = {}) => {
    let built = false;
    const design = await compile({
      baseDir: folder,
      sources: ['my sum.sv'],
      top: 'sum',
      includeDirs: ['first', 'second'],
      defines: { EXTRA: 10 },
      onProgress: () => (built = true),
      ...changes,
    });
    return [built, await total(design)];
  };
  t.deepEqual(await build(), [true, 11n]);
  write('my sum.sv', SUM);
  write('first/other.svh', '// not included');
  t.deepEqual(await build(), [false, 11n]);
  t.deepEqual(
    await Promise.all([{ parameters: { P: 1n << 40n } }, { defines: { EXTRA: 20 } }].map(build)),
    [
      [true, (1n << 40n) + 11n],
      [true, 21n],
    ],
  );
  write('second/term.svh', 'localparam Term = 2;');
  t.deepEqual(await build(), [true, 12n]);
  write('second/term.svh', 'localparam Term = 1;');
  t.deepEqual(await build(), [false, 11n]);
  write('first/term.svh', 'localparam Term = 3;');
  t.deepEqual(await build(), [true, 13n]);
  write('my sum.sv', SUM.replace('P + Term', 'P - Term'));
  t.deepEqual(await build(), [true, 7n]);
});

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
    ['input a.b 1', 'output delete 3', 'output is_x 1', 'input stop 1', 'output total 64'],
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

test.serial('a cache that cannot be written is a usage error', async (t) => {
  const { path } = project(t, { 'a.sv': 'module a; endmodule' });
  setEnv(t, { CANBENCH_CACHE: path('a.sv') });
  await t.throwsAsync(compile({ sources: [path('a.sv')], top: 'a' }), {
    instanceOf: CompileError,
    message: /cannot use the build cache .* Set CANBENCH_CACHE/,
  });
});

test('after a killed build, two processes at once build the design once', async (t) => {
  const { path } = project(t, {
    'one.sv': 'module one(output [63:0] total); assign total = 1; endmodule',
  });
  const options = { sources: [path('one.sv')], top: 'one' };
  const script = `
    const { compile } = await import(${JSON.stringify(import.meta.resolve('./index.ts'))});
    await compile({ ...${JSON.stringify(options)}, onProgress: console.log });`;
  const start = () =>
    spawn(process.execPath, ['--import=tsx', '--input-type=module', '-e', script], {
      detached: true,
    });

  const victim = start();
  await once(victim.stdout, 'data');
  process.kill(-(victim.pid as number), 'SIGKILL');
  await once(victim, 'exit');

  const outcomes = [start(), start()].map(async (child) => {
    const [output, [status]] = await Promise.all([child.stdout.toArray(), once(child, 'exit')]);
    return `${status} ${output.join('')}`.trim();
  });
  t.deepEqual((await Promise.all(outcomes)).sort(), ['0', '0 Compiling one']);
  t.is(await total(await compile({ ...options, onProgress: () => t.fail() })), 1n);
});
