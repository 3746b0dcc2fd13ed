// Runs every workload on every side at a tiny scale. It checks results, never times.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import test from 'ava';
import { REG } from '../model/canfd/registers.js';
import { run, scratchFolder } from '../tb/cli/testing/run-cli.js';
import type { CompileOptions } from '../tb/index.js';
import { DESIGNS } from './designs.js';
import { chooseVerilator, Peers } from './peers.js';
import type { Report } from './report/report.js';
import { type Context, SIDES, type Workload, WrongResult } from './workload.js';
import {
  AXI,
  CLOCKS,
  type Directed,
  directed,
  EDGES,
  LOOPBACK,
  prepareDirected,
} from './workloads/directed.js';
import { WORKLOADS } from './workloads/index.js';
import { RANDOM_TRAFFIC } from './workloads/random-traffic.js';

const folder = scratchFolder();
const onProgress = () => {};
const KEEP_TURN = async () => {};
const peers = new Peers(folder, onProgress);
const context: Context = { scale: 0.01, designs: DESIGNS, peers, folder, onProgress };

test.before(() => chooseVerilator(true, onProgress));

function script(name: string, ...args: string[]) {
  return run(process.execPath, [`dist/bench/${name}.js`, ...args]);
}

function altered(design: CompileOptions, from: string, to: string): CompileOptions {
  const copy = join(scratchFolder(), basename(design.sources[0]));
  writeFileSync(copy, readFileSync(design.sources[0], 'utf8').replace(from, to));
  return { ...design, sources: [copy] };
}

function withSetting(spec: Directed, register: number, value: number): Workload {
  const setUp = spec.setUp?.map(([address, old]) => [address, address === register ? value : old]);
  return directed({ ...spec, setUp: setUp as [number, number][] });
}

test.serial('every side of every workload runs, and the docs come from the figures', async (t) => {
  const out = join(folder, 'bench.json');
  const bench = await script('main', '--scale', '0.01', '--rounds', '1', '--out', out);
  t.is(bench.status, 0, bench.stderr);
  t.regex(bench.stdout, /^Targets: \d+ met, \d+ missed, 0 not measured$/m);
  const { workloads }: Report = JSON.parse(readFileSync(out, 'utf8'));
  for (const { id, entries, leftOut, ratios } of workloads) {
    const sides = new Set([...entries.map(({ side }) => side), ...Object.keys(leftOut)]);
    t.deepEqual([...sides].sort(), [...SIDES].sort(), `${id} runs on each side, or says why not`);
    t.true(ratios.length > 0 && ratios.every(({ ratio }) => ratio.median > 0), id);
  }
  t.deepEqual(
    workloads.map(({ id }) => id),
    WORKLOADS.map(({ id }) => id),
  );

  copyFileSync('docs/sign-off/speed.md', join(folder, 'speed.md'));
  t.is((await script('publish', out, '--docs', folder)).status, 0);
  t.regex(readFileSync(join(folder, 'speed.md'), 'utf8'), /Medians of 1 round, at scale 0\.01/);
  t.regex(readFileSync(join(folder, 'images/speed.svg'), 'utf8'), /<svg[\s\S]*cocotb/);
});

const FAULTS: Record<string, [Workload, Partial<Context['designs']>?]> = {
  'a timestamp that stands still': [withSetting(CLOCKS, REG.SRR.offset, 0)],
  'a sum with a wrong operator': [
    directed(EDGES),
    { accumulator: altered(DESIGNS.accumulator, 'sum + addend', 'sum ^ addend') },
  ],
  'a RAM that loses a bit': [
    directed(AXI),
    { ram: altered(DESIGNS.ram, '<= s_axi_wdata;', '<= s_axi_wdata & ~8;') },
  ],
  'frames without a switch of the bit rate': [
    withSetting(LOOPBACK, REG.MSR.offset, REG.MSR.fields.LBACK.mask | REG.MSR.fields.BRSD.mask),
  ],
};

for (const [fault, [workload, designs]] of Object.entries(FAULTS)) {
  test.serial(`every side of ${workload.id} notices ${fault}`, async (t) => {
    t.plan(SIDES.length);
    for (const entry of workload.entries({ ...context, designs: { ...DESIGNS, ...designs } })) {
      const runner = await entry.prepare();
      await t.throwsAsync(runner.run(KEEP_TURN), { instanceOf: WrongResult }, entry.label);
    }
  });
}

for (const side of ['tuned', 'cpp'] as const) {
  test.serial(`the replay of ${side} notices inputs that are not the recorded ones`, async (t) => {
    const cpp = RANDOM_TRAFFIC.entries(context).find((entry) => entry.side === side);
    const runner = await cpp.prepare();
    copyFileSync(join(folder, 'seed-2'), join(folder, 'seed-1'));
    await t.throwsAsync(runner.run(KEEP_TURN), { message: /ended in another state/ });
    await t.throwsAsync(cpp.prepare(), { message: /other outputs than canbench/ });
  });
}

test.serial('the tuned harness makes the falling edges of a design that uses them', async (t) => {
  const late = 'logic [31:0] held = 0; always @(negedge clk) held <= addend;';
  const clocked = 'always @(posedge clk) sum <= sum +';
  const accumulator = altered(DESIGNS.accumulator, `${clocked} addend`, `${late} ${clocked} held`);
  const runner = await prepareDirected(EDGES, 'tuned', {
    ...context,
    designs: { ...DESIGNS, accumulator },
  });
  await t.notThrowsAsync(runner.run());
});

test.serial('the memory benchmark gives a ratio for each workload and back end', async (t) => {
  const sizes = ['--frames', '20', '--simulations', '50'];
  const { status, stdout, stderr } = await script(
    'memory',
    ...sizes,
    '--backend',
    'native',
    'wasm',
  );
  t.is(status, 0, stderr);
  t.is(stdout.match(/^ {2}ratio +\d\.\d\d /gm)?.length, 4);
});
