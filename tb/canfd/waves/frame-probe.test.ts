import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { encodeFrame, parseFrame } from '../../../model/can/index.js';
import { DEFAULT_PARAMETERS } from '../../../model/canfd/parameters.js';
import { scratchFolder } from '../../cli/testing/run-cli.js';
import { simulate } from '../../sim/index.js';
import { compileCore } from '../core-build.js';
import { framePicture } from '../report/frame-picture.js';
import { runScenario } from '../run-scenario.js';

const FRAME = parseFrame('000#FF00');
const probed = () => compileCore({ parameters: {} }, { waves: true, probes: true });

test('in the middle of each bit, the waves name its field as the layout spells it', async (t) => {
  const folder = scratchFolder();
  const shown = [];
  const run = async ({ createBench }) => {
    const bench = await createBench();
    const { can_phy_rx, frame_field, frame_bit, frame_stuff } = bench.dut;
    await bench.start();
    const sent = (await bench.partner()).send(FRAME);
    await can_phy_rx.fallingEdge();
    for (const _ of encodeFrame(FRAME)) {
      await bench.bits(0.5);
      shown.push([frame_field.value, frame_bit.value, frame_stuff.value]);
      await bench.bits(0.5);
    }
    await sent;
  };
  const options = { parameters: DEFAULT_PARAMETERS, seed: 1, waves: join(folder, 'one.fst') };
  const { error } = await runScenario(await probed(), { name: 'one', claim: '', run }, options);
  t.is(error, undefined);

  const layout = readFileSync(join(folder, 'one.gtkw'), 'utf8');
  const nameOf = (port, value) => {
    const [, filter] = new RegExp(`^\\^\\d (.*)\\nTOP\\.${port}\\[`, 'm').exec(layout);
    return new RegExp(`^${value} (.*)$`, 'm').exec(readFileSync(filter, 'utf8'))[1];
  };
  t.deepEqual(
    shown.map(([field, bit, stuff]) => [
      nameOf('frame_field', field),
      bit,
      nameOf('frame_stuff', stuff),
    ]),
    encodeFrame(FRAME).map(({ field, index, stuff = 'none' }) => [field, index, stuff]),
  );
});

test('an extended FD frame that the probe received is drawn with SRR and RRS', async (t) => {
  const run = async ({ createBench }) => {
    const bench = await createBench();
    await bench.start();
    await (await bench.partner()).send(parseFrame('12345678##1AA'));
  };
  const options = {
    parameters: DEFAULT_PARAMETERS,
    seed: 1,
    waves: join(scratchFolder(), 'fd.fst'),
  };
  const { probe } = await runScenario(await probed(), { name: 'fd', claim: '', run }, options);
  const picture = probe.picture(Infinity, { label: { field: 'eof', index: 6 }, expected: 1 });
  t.deepEqual(framePicture(picture).source.match(/(?<=<title>)(SRR|RTR|RRS)\b/g), ['SRR', 'RRS']);
});

test('the probe ports leave the values that a seed starts with as they are', async (t) => {
  const plain = await compileCore({ parameters: {} });
  const startOf = (each, seed, waves) =>
    simulate(each, { seed, waves }, async ({ dut }) => dut.s_axi_rdata.value);
  const seen = new Set();
  for (let seed = 1; seed <= 8; seed++) {
    const value = await startOf(plain, seed);
    t.is(await startOf(await probed(), seed, join(scratchFolder(), 'start.fst')), value);
    seen.add(value);
  }
  t.true(seen.size > 1);
});
