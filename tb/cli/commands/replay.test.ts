import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { testEachCapture } from '../../testing/shared-data.js';
import { rateOptions } from '../testing/capture-options.js';
import { canbench, scratchFolder } from '../testing/run-cli.js';

const CORES = {
  'FIFOs over AXI4-Lite': [],
  'FIFOs over APB': ['C_EN_APB=1'],
  'mailboxes over AXI4-Lite': ['RX_MODE=1'],
  'mailboxes over APB': ['C_EN_APB=1', 'RX_MODE=1'],
};

for (const [core, settings] of Object.entries(CORES)) {
  testEachCapture(`the host reads exactly the recorded frames from ${core}`, async (t, capture) => {
    // The default core gets no rates, so they are measured.
    const rates = settings.length === 0 ? [] : rateOptions(capture);
    const options = [...rates, ...settings.flatMap((each) => ['--param', each])];
    const { status, lines, stderr } = await canbench(['replay', capture.path, ...options]);
    t.is(status, 0, stderr);
    t.deepEqual(lines, capture.frames);
    t.notRegex(stderr, /error/);
  });
}

const FRAMES = ['123#1122', '12345678#', '123#R', '7FF#R4', '123##1AABB', '000##0'];
const vcd = join(scratchFolder(), 'bus.vcd');
test.before(async (t) => t.is((await canbench(['send', ...FRAMES, '--vcd', vcd])).status, 0));

function edited(edit) {
  const path = join(scratchFolder(), 'edited.vcd');
  writeFileSync(path, edit(readFileSync(vcd, 'utf8').trimEnd().split('\n')).join('\n'));
  return path;
}

test('what send writes, replay reads', async (t) => {
  t.like(await canbench(['replay', vcd]), { status: 0, lines: FRAMES });
});

test('the last frame counts even if the recording stops at its ACK', async (t) => {
  const cut = edited((lines) => lines.slice(0, -1));
  t.like(await canbench(['replay', cut]), { status: 0, lines: FRAMES });
});

test('a damaged frame is reported with its time, and the others are read', async (t) => {
  const damaged = edited((lines) => lines.toSpliced(21, 4));
  const { status, lines, stderr } = await canbench(['replay', damaged]);
  t.is(status, 0);
  t.deepEqual(lines.slice(-4), FRAMES.slice(-4));
  t.false(lines.includes(FRAMES[0]));
  t.regex(stderr, /At [\d.]+ us: \w+ error in/);
});

test('the frames before a malformed line are printed', async (t) => {
  const broken = edited((lines) => [...lines, 'oops']);
  const { status, lines, stderr } = await canbench(['replay', broken]);
  t.deepEqual([status, lines], [2, FRAMES]);
  t.regex(stderr, /edited\.vcd:\d+: "oops"/);
});

test('a wrong bit rate is not a pass', async (t) => {
  const { status, lines, stderr } = await canbench(['replay', vcd, '--bitrate', '1M']);
  t.deepEqual([status, lines], [2, []]);
  t.regex(stderr, /holds no frame at 1000000 bit\/s.*check --bitrate/);
});
