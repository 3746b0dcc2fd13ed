import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import test from 'ava';
import { Clock, type CodeCoverage, type Design, ns, simulate } from '../../sim/index.js';
import { onEachBackend } from '../../testing/backends.js';
import { compile } from '../index.js';
import { project } from '../testing/project.js';

const sources = [join(import.meta.dirname, '../testing/traffic_light.sv')];
const designs = await onEachBackend((backend) =>
  compile({ sources, top: 'traffic_light', waves: true, coverage: true, backend }),
);

const CYCLES = 3000;

/** Fails at its end, as the runs do whose waves are looked at. */
async function observe(design: Design, waves: string) {
  let coverage: CodeCoverage | undefined;
  const options = { seed: 5, waves, onCoverage: (sample: CodeCoverage) => (coverage = sample) };
  const ending = await simulate(design, options, async ({ dut, sim }) => {
    const clock = Clock.start(dut.clk, ns(10));
    await clock.reset(dut.rst_n, { activeLow: true });
    for (let cycle = 0; cycle < CYCLES; cycle++) {
      dut.go.value = sim.random.uint32() & 1;
      dut.wide.value = BigInt(sim.random.uint32()) << 40n;
      await clock.cycles(1);
    }
    throw new Error('planned');
  }).catch((error: Error) => error.message);
  // GTKWave's reader, which shares no code with ours.
  const text = execFileSync('fst2vcd', [waves], { encoding: 'utf8', maxBuffer: 1 << 26 });
  // The wall clock decides where the file's blocks end, and so the order of one instant's changes.
  const [head, ...instants] = text.replace(/\$date.*?\$end/s, '').split('\n#');
  const sorted = instants.map((instant) => instant.trim().split('\n').sort().join('\n'));
  return { ending, coverage, vcd: [head, ...sorted].join('\n#') };
}

test('wasm writes the waves and counts the coverage that native does', async (t) => {
  const { path } = project(t, {});
  const [native, wasm] = await Promise.all(
    designs.map(([backend, design]) => observe(design, path(`${backend} wäves.fst`))),
  );
  t.regex(wasm.ending, /planned/);
  t.regex(wasm.vcd, /\$var \w+ 72 \S+ wide/);
  t.true(wasm.vcd.split('\n#').length > 2 * CYCLES);
  t.true(wasm.vcd === native.vcd);
  t.true(wasm.coverage?.counts.some((count) => count >= CYCLES));
  t.true(wasm.coverage?.counts.includes(0));
  t.deepEqual(wasm.coverage, native.coverage);
});
