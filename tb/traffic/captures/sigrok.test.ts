import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import { TrafficError } from '../traffic-error.js';
import { changesOf, read, save, sessionOf, vcdOf, zipOf } from './testing/files.js';
import { synthesize } from './testing/synthesize.js';

const sigrok = (...args) => execFileSync('sigrok-cli', args, { stdio: 'pipe' });

test("sigrok-cli's session and VCD give the changes that it was given", async (t) => {
  const bus = synthesize(['123#1122', 5e11, '123##1AABB'], { sampleTime: 50_000 });
  const expected = bus.map(({ time, level }) => [time, level]);
  const session = `${save('')}.sr`;
  sigrok('-I', 'vcd:downsample=50', '-i', save(vcdOf(bus)), '-o', session);
  t.deepEqual(await changesOf(session), expected);
  t.deepEqual(await read(gzipSync(readFileSync(session))), expected);
  t.deepEqual(await read(sigrok('-i', session, '-O', 'vcd')), expected);
});

test("each channel of sigrok-cli's demo device reads as in its VCD", async (t) => {
  const session = `${save('')}.sr`;
  const device = [
    '-d',
    'demo:logic_channels=12:analog_channels=1',
    '-g',
    'Logic',
    '-c',
    'pattern=walking-one',
  ];
  sigrok(...device, '--samples', '300', '-o', session);
  const vcd = save(sigrok('-i', session, '-O', 'vcd'));
  for (const signal of ['D0', 'D7', 'D8', 'D11']) {
    const changes = await changesOf(session, { signal });
    t.true(changes.length > 10);
    t.deepEqual(changes, await changesOf(vcd, { signal }));
  }
  await t.throwsAsync(changesOf(session), { message: /several signals.*D0, D1, .*D11$/ });
});

const SAMPLES = Buffer.from([2, 2, 0, 0, 0, 2, 2, 2]);
const EXPECTED = [
  [1_000_000, 0],
  [2_500_000, 1],
  [4_000_000, 1],
];

test('version 1 has its samples in one part', async (t) => {
  const metadata =
    '[device 1]\ncapturefile = logic-1\nsamplerate = 2000000\nprobe1 = A\nprobe2 = B';
  t.deepEqual(await read(zipOf({ version: '1', metadata, 'logic-1': SAMPLES })), EXPECTED);
});

test('parts are read by number, and may split a sample', async (t) => {
  const wide = Buffer.from([...SAMPLES].flatMap((sample) => [0, sample]));
  const parts = [...wide].map((byte) => Buffer.of(byte));
  t.deepEqual(await read(sessionOf(parts, 'unitsize=2\nprobe10=CAN\\sRX')), EXPECTED);
});

test('equal parts of an idle bus keep their length', async (t) => {
  const idle = Array(50).fill(Buffer.alloc(2000, 2));
  const changes = await read(sessionOf([SAMPLES, ...idle, SAMPLES, SAMPLES]));
  const times = changes.map(([time]) => time / 1e6);
  t.deepEqual(times, [1, 2.5, 50_005, 50_006.5, 50_009, 50_010.5, 50_012]);
});

const WHOLE = sessionOf([SAMPLES]);
const REFUSED = [
  ['another archive', zipOf({ 'a.log': '123#' }), /not a sigrok session: unpack it first/],
  ["Saleae's session", zipOf({ 'meta.json': '{}' }), /Saleae session.*as CSV/],
  ['a later version', zipOf({ version: '3', metadata: '' }), /version "3"/],
  ['analog channels alone', zipOf({ version: '2', metadata: 'analog1=A0' }), /analog ones/],
  ['a bad sample rate', sessionOf([SAMPLES], 'samplerate=fast'), /"fast" is not a sample rate/],
  ['a bad unit size', sessionOf([SAMPLES], 'unitsize=0'), /unit size is "0"/],
  ['no samples', sessionOf([]), /part "logic-1" is missing/],
  ['endless metadata', sessionOf([SAMPLES], ' '.repeat(1 << 20)), /more than 1 MiB/],
  ['an archive without its index', WHOLE.subarray(0, -30), /damaged or cut off/],
];

for (const [what, content, message] of REFUSED) {
  test(`${what} is refused`, async (t) => {
    await t.throwsAsync(read(content), { instanceOf: TrafficError, message });
  });
}

test('a part with a wrong checksum is refused', async (t) => {
  const damaged = Buffer.from(WHOLE);
  damaged[damaged.lastIndexOf('PK\x01\x02') + 16] ^= 1;
  await t.throwsAsync(read(damaged), { message: /logic-1-1: its checksum is wrong/ });
});
