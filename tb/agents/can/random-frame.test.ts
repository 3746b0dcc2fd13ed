import test from 'ava';
import { encodeFrame, type Frame } from '../../../model/can/index.js';
import { Random } from '../../sim/random.js';
import { type FrameConstraints, randomFrame } from './random-frame.js';

function draw(count: number, constraints?: FrameConstraints): Frame[] {
  const random = new Random(1);
  return Array.from({ length: count }, () => randomFrame(random, constraints));
}

test('random frames have every format and DLC, the boundary IDs and the stuffing corners', (t) => {
  const frames = draw(10_000);
  const kinds = frames.map((f) => [f.format, f.extended, f.remote, f.brs, f.dlc].join());
  t.is(new Set(kinds).size, 2 * 4 * 16);
  for (const id of [0, 0x7ff, 0x1fffffff]) t.true(frames.some((frame) => frame.id === id));
  t.false(frames.some((frame) => frame.esi || 'srr' in frame || 'rrs' in frame || 'r0' in frame));

  const wires = frames.slice(0, 3000).map(encodeFrame);
  t.true(wires.some((bits) => bits.at(-11)?.stuff === 'dynamic'));
  t.true(wires.some((bits) => bits.filter((bit) => bit.stuff === 'dynamic').length > 100));
  t.deepEqual(draw(20), frames.slice(0, 20));
});

test('constraints hold, and what they leave open is drawn to fit', (t) => {
  const cases: [FrameConstraints, (frame: Frame) => boolean][] = [
    [{ brs: true }, (frame) => frame.brs && frame.format === 'fd'],
    [{ remote: true }, (frame) => frame.remote],
    [{ id: [0x700, 0x900] }, (frame) => frame.id >= 0x700 && frame.id <= 0x900],
    [{ id: 0x800 }, (frame) => frame.id === 0x800 && frame.extended],
    [{ extended: false, dlc: 9 }, (frame) => !frame.extended && frame.dlc === 9],
    [{ maxLength: 3 }, (frame) => frame.data.length <= 3],
  ];
  for (const [constraints, holds] of cases) t.true(draw(300, constraints).every(holds));
  t.true(draw(100, { reservedBits: true }).some((frame) => frame.srr === 0));
});

test('constraints that no frame meets are refused', (t) => {
  t.throws(() => draw(1, { remote: true, brs: true }), { message: /cannot be remote/ });
  t.throws(() => draw(1, { id: [0x800, 0x900], extended: false }), { message: /No base ID/ });
  t.throws(() => draw(1, { dlc: 16 }), { message: /DLC is 16/ });
  t.throws(() => draw(1, { format: 'fd', dlc: 15, maxLength: 8 }), { message: /at most 8/ });
});
