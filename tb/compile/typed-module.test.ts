import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import { Probe } from '../sim/testing/probe.js';
import { checkRefusedLines } from '../testing/type-errors.js';
import { portTypes, typedModule } from './index.js';
import { project } from './testing/project.js';

const root = join(import.meta.dirname, '../..');
const options = { baseDir: root, sources: ['tb/sim/testing/probe.sv'], top: 'probe' };
const LIBRARY = ['sim', 'compile']
  .map((part) => `export * from ${JSON.stringify(join(root, 'tb', part, 'index.js'))};\n`)
  .join('');

const BENCH = `import { Clock, compile, ns, simulate } from './library.js';
import { Probe } from './probe.js';
import type { Pins } from './pins.js';
await simulate(await compile({ sources: ['ram.v'], top: 'ram' }), {}, async ({ dut }) => {
  await Clock.start(dut.clk, ns(10)).reset(dut.rst, { activeLow: false });
  dut.enable.value = 1;
  dut.wide.value = 1n;
});
await simulate(Probe, {}, async ({ dut }) => {
  Clock.start(dut.clk, ns(10));
  dut.long_i.value = dut.long_o.value + BigInt(dut.q.value);
  dut.clock.value = 1; // refused
  dut.q.value = 1; // refused
  dut.long_i.value = 1; // refused
  const pins: Pins = dut;
  pins.q.value = 1; // refused
});
`;

function typedProject(t: Parameters<typeof project>[0]) {
  const files = project(t, { 'package.json': '{"type":"module"}', 'library.ts': LIBRARY });
  const outFile = files.path('probe.ts');
  files.write('probe.ts', typedModule(Probe, options, { outFile, importFrom: './library.js' }));
  return files;
}

test('tsc refuses a misspelt port, a write to an output and a number for a wide port', (t) => {
  const { path, write } = typedProject(t);
  write('pins.ts', portTypes(Probe, 'Pins', './library.js'));
  write('bench.ts', BENCH);
  checkRefusedLines(t, path('bench.ts'));
});

test('the typed module exports the design, wherever it is imported from', async (t) => {
  const module = await import(pathToFileURL(typedProject(t).path('probe.ts')).href);
  t.is(module.Probe.hash, Probe.hash);
});

test("the user's text stays text in the module", (t) => {
  const design = {
    top: 'can_idle_detect',
    ports: [{ name: "a'b", direction: 'input', width: 1 }],
  } as const;
  const settings = { sources: ["it's\n.sv"], top: design.top, parameters: { A: 1n, B: '\\"' } };
  const text = typedModule(design, settings, { outFile: 'out/design.ts' });
  t.true(text.includes("sources: ['../it\\'s\\n.sv']"));
  t.true(text.includes("readonly 'a\\'b': InputSignal;"));
  t.true(text.includes(`parameters: { A: 1n, B: '\\\\"' }`));
  t.true(text.includes('export const CanIdleDetect = await compile<CanIdleDetectPorts>'));
});
