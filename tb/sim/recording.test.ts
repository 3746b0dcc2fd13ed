import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import test from 'ava';
import { findToolchain, VERILATOR_FLAGS, verilatorIncludeDir } from '../compile/index.js';
import { Clock, MHz, ns, Recording } from './index.js';
import { withProbe } from './testing/probe.js';

async function buildHarness(folder: string): Promise<string> {
  const { verilator, compiler } = await findToolchain();
  const include = await verilatorIncludeDir(verilator);
  const testing = (name: string) => join(import.meta.dirname, 'testing', name);
  const options = { cwd: folder, stdio: 'pipe' } as const;
  execFileSync(
    verilator.command,
    [...VERILATOR_FLAGS, '--Mdir', '.', testing('probe.sv')],
    options,
  );
  const model = readdirSync(folder).filter((name) => name.endsWith('.cpp'));
  const files = ['verilated.cpp', 'verilated_threads.cpp', ...model, testing('replay.cpp')];
  writeFileSync(join(folder, 'all.cpp'), files.map((file) => `#include "${file}"\n`).join(''));
  const flags = [
    '-std=gnu++17',
    '-DVL_TIME_CONTEXT',
    '-pthread',
    '-I.',
    `-I${include}`,
    `-I${include}/vltstd`,
  ];
  execFileSync(compiler.command, [...compiler.args, ...flags, 'all.cpp', '-o', 'replay'], options);
  return join(folder, 'replay');
}

function harnessInput({ endTime, clocks, writes }: Recording): string {
  const port = (name: string) => ['clk', 'clk2', 'rst_n', 'd'].indexOf(name);
  return [
    [endTime, clocks.length],
    ...clocks.map((c) => [port(c.port), c.next, c.whole, c.remainder, c.denominator, c.error]),
    ...writes.map((w) => [w.time, w.step, port(w.port), w.value]),
  ]
    .flat()
    .join(' ');
}

test('a plain C++ harness that replays a recording gets the same outputs', async (t) => {
  const record = new Recording();
  await withProbe(
    async ({ dut, sim }) => {
      Clock.start(dut.clk2, MHz(77.7), { phase: 123 });
      for (let round = 0; round < 500; round++) {
        await sim.timer(sim.random.pick([0, 1, ns(5), ns(10)]));
        dut.d.value = sim.random.int(0, 255);
        dut.rst_n.value = sim.random.chance(0.05) ? 0 : 1;
      }
    },
    { record, initialState: 'zero' },
  );
  const folder = mkdtempSync(join(tmpdir(), 'canbench-replay-'));
  t.teardown(() => rmSync(folder, { recursive: true }));
  const harness = await buildHarness(folder);
  const replay = () => Number(execFileSync(harness, { input: harnessInput(record) }));
  t.true(record.outputChanges > 500);
  t.is(replay(), record.outputHash);
  record.writes.pop();
  record.writes.pop();
  t.not(replay(), record.outputHash);
});
