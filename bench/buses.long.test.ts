// Plants a fault for each check of the workloads on buses. It checks results, never times.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import test from 'ava';
import { scratchFolder } from '../tb/cli/testing/run-cli.js';
import { AXI_RAM, axisFifo, picorv32 } from './bus-designs.js';
import { DESIGNS } from './designs.js';
import { chooseVerilator, Peers } from './peers.js';
import { WrongResult } from './workload.js';
import { BURSTS, PICORV32, STREAM } from './workloads/buses.js';
import { directed, prepareDirected } from './workloads/directed.js';
import { PICORV32_WITH_WAVES, waves } from './workloads/waves.js';

const folder = scratchFolder();
const onProgress = () => {};
const peers = new Peers(folder, onProgress);
const context = { scale: 0.01, designs: DESIGNS, peers, folder, onProgress };
const LEFT_OUT = { wasm: 'the same program as native', cpp: 'the same program as tuned' };

test.before(() => chooseVerilator(true, onProgress));

function altered(original, from: string, to: string) {
  const copy = join(scratchFolder(), basename(original.sources[0]));
  writeFileSync(copy, readFileSync(original.sources[0], 'utf8').replace(from, to));
  return async () => ({ ...original, sources: [copy] });
}

const FAULTS = {
  'a wrong word in the memory': async () => ({
    ...PICORV32,
    setUp: [...PICORV32.setUp, [0x200, 1]],
  }),
  'a FIFO that loses a bit': async () => ({
    ...STREAM,
    design: altered(await axisFifo(), '= s_axis_tdata;', "= s_axis_tdata & ~64'd8;"),
  }),
  'a RAM that loses a byte': async () => ({
    ...BURSTS,
    // The benchmark's own count: with two pairs, this fault happens to leave the checksum right.
    cocotbCount: BURSTS.cocotbCount / context.scale,
    design: altered(AXI_RAM, 'lane < 16', 'lane < 15'),
  }),
};

for (const [fault, plant] of Object.entries(FAULTS)) {
  test.serial(`every side notices ${fault}`, async (t) => {
    t.plan(3);
    for (const entry of directed({ ...(await plant()), leftOut: LEFT_OUT }).entries(context)) {
      const runner = await entry.prepare();
      await t.throwsAsync(runner.run(), { instanceOf: WrongResult }, entry.label);
    }
  });
}

test.serial('a peer with the right result and other waves is refused', async (t) => {
  // The word after the program is fetched, and never run.
  const setUp = [...PICORV32.setUp, [0x38, 0x13]];
  const [, tuned] = waves(PICORV32_WITH_WAVES, { ...PICORV32_WITH_WAVES, setUp }).entries(context);
  await t.throwsAsync(tuned.prepare(), { instanceOf: WrongResult, message: /waves are not/ });
});

test.serial('coverage without the count of the stores is noticed', async (t) => {
  const design = altered(await picorv32(), 'if (set_mem_do_wdata)', '\nif (set_mem_do_wdata)');
  const runner = await prepareDirected({ ...PICORV32, id: 'coverage', design }, 'native', context);
  await t.throwsAsync(runner.run(), { message: /Coverage counted \w+ stores/ });
});
