import { join } from 'node:path';
import test from 'ava';
import { parseFrame } from '../../../model/can/index.js';
import { testEachCapture } from '../../testing/shared-data.js';
import { readCapture } from '../../traffic/index.js';
import { rateOptions } from '../testing/capture-options.js';
import { canbench, run, scratchFolder } from '../testing/run-cli.js';

async function send(t, frames, options) {
  const vcd = join(scratchFolder(), 'bus.vcd');
  const { status, lines, stderr } = await canbench(['send', ...frames, '--vcd', vcd, ...options]);
  t.is(status, 0, stderr);
  t.deepEqual(lines, frames);
  return vcd;
}

/** For each frame, the time from each edge to the next, from SOF to the end of the ACK. */
async function pulsesByFrame(path, bitTime) {
  const frames = [];
  let previous = { time: -Infinity, level: 1 };
  for await (const change of readCapture(path)) {
    if (change.level === previous.level) continue;
    const length = change.time - previous.time;
    if (length > 9 * bitTime) frames.push([]);
    else frames.at(-1).push(length);
    previous = change;
  }
  return frames;
}

/** What sigrok's decoder makes of each frame: the identifier, then the data bytes. */
async function decodeWithSigrok(t, vcd, { nominalBitrate, dataBitrate, samplePoint }) {
  const rates = `nominal_bitrate=${nominalBitrate}:fast_bitrate=${dataBitrate ?? nominalBitrate}`;
  const decoder = `can:can_rx=can_rx:${rates}:sample_point=${100 * samplePoint}`;
  const input = ['-I', `vcd:downsample=${dataBitrate ? 10 : 100}`, '-i', vcd];
  const { status, stdout, stderr } = await run('sigrok-cli', [
    ...input,
    '-P',
    decoder,
    '-A',
    'can=fields',
  ]);
  t.is(status, 0, stderr);
  return stdout
    .split('Start of frame')
    .slice(1)
    .map((text) => [
      Number([...text.matchAll(/: (?:Full )?Identifier: (\d+)/g)].at(-1)[1]),
      ...[...text.matchAll(/Data byte \d+: (0x\w+)/g)].map((match) => Number(match[1])),
    ]);
}

function idAndData(text) {
  const { id, data } = parseFrame(text);
  return [id, ...data];
}

testEachCapture('the core sends the recorded bits, and sigrok decodes them', async (t, capture) => {
  const vcd = await send(t, capture.frames, rateOptions(capture));
  const bitTime = 1e12 / capture.nominalBitrate;
  const shortestBit = 1e12 / (capture.dataBitrate ?? capture.nominalBitrate);
  const recorded = await pulsesByFrame(capture.path, bitTime);
  const sent = await pulsesByFrame(vcd, bitTime);

  // Pulses that agree to within half a bit hold the same bits. The last two are another node's ACK.
  const bitsOff = (frame, index) =>
    sent[index].map((length, at) => {
      const bit = at < frame.length - 2 ? shortestBit : bitTime;
      return Math.round(Math.abs(length - frame[at]) / bit);
    });
  t.is(sent.length, capture.frames.length);
  t.deepEqual(
    recorded.map(bitsOff),
    recorded.map((frame) => frame.map(() => 0)),
  );
  t.deepEqual(await decodeWithSigrok(t, vcd, capture), capture.frames.map(idAndData));
});

test('sigrok decodes frames of every format', async (t) => {
  const frames = ['123#1122', '12345678#', '123#R', '123##1AABB', `1ABCDEF0##0${'5A'.repeat(64)}`];
  const rates = { nominalBitrate: 500e3, dataBitrate: 2e6, samplePoint: 0.8 };
  const vcd = await send(t, frames, ['--bitrate', '500k', '--sample-point', '80%']);
  t.deepEqual(await decodeWithSigrok(t, vcd, rates), frames.map(idAndData));
});
