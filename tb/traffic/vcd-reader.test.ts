import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { MAX_LINE_LENGTH } from './text-lines.js';
import { TrafficError } from './traffic-error.js';
import { readVcd } from './vcd-reader.js';
import { writeVcd } from './vcd-writer.js';

const folder = mkdtempSync(join(tmpdir(), 'vcd-'));
test.after.always(() => rmSync(folder, { recursive: true }));
let files = 0;

function save(content) {
  const path = join(folder, `${files++}.vcd`);
  writeFileSync(path, content);
  return path;
}

async function changesOf(path, signal) {
  const changes = [];
  for await (const batch of readVcd(path, signal)) changes.push(...batch);
  return changes.map(({ time, level }) => [time, level]);
}

const read = (content, signal) => changesOf(save(content), signal);

const HEADER = `$timescale 10 ns $end
$scope module bus $end
$var wire 1 ! can_rx $end
$upscope $end
$enddefinitions $end
`;
const CLEAN = `${HEADER}#0\n1!\n#100\n0!\n#250\n1!\n#400\n`;
const EXPECTED = [
  [1_000_000, 0],
  [2_500_000, 1],
  [4_000_000, 1],
];

const SAVED_AS = {
  'a clean file': CLEAN,
  'CR LF': CLEAN.replaceAll('\n', '\r\n'),
  'CR alone': CLEAN.replaceAll('\n', '\r'),
  'a byte-order mark': `\ufeff${CLEAN}`,
  'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
  'UTF-16 without a mark': Buffer.from(CLEAN, 'utf16le'),
  'big-endian UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16(),
  'a Latin-1 comment': Buffer.from(`$comment März $end\n${CLEAN}`, 'latin1'),
  'a title': `Bench capture, channel 1\n\n${CLEAN}`,
  'upper case': CLEAN.toUpperCase(),
  'one line with tabs': CLEAN.trim().replaceAll(/\s/g, '\t'),
  'another timescale': `${HEADER.replace('10 ns', '\n100fs\n')}#0 #10000000 0! #25000000 1! #40000000`,
  'x, z and dump sections': `${HEADER}#0 $dumpvars x! $end #50 z! #100 0! $comment 1! $end #250 Z! #400`,
  'vector syntax': `${HEADER}#0 b1 ! #100 b0 ! #250 b1 ! #400`,
  'times since 1970': CLEAN.replace(/#(\d+)/g, (_, t) => `#${179800000000000001n + BigInt(t)}`),
};

for (const [form, content] of Object.entries(SAVED_AS)) {
  test(`${form} gives the same changes`, async (t) => t.deepEqual(await read(content), EXPECTED));
}

const MANY = `$timescale 1ns $end $scope module top $end $var wire 8 # data [7:0] $end
$scope module a $end $var wire 1 0 rx $end $upscope $end
$scope module b $end $var wire 1 $ rx $end $var real 64 % volts $end $upscope $end
$upscope $end $enddefinitions $end #0 10 1$ #1 00 b1010 # #2 r2.5 % 0$ #3`;

test('a signal is found by the end of its path', async (t) => {
  t.deepEqual((await read(MANY, 'a.rx'))[0], [1000, 0]);
  t.deepEqual((await read(MANY, 'top.b.rx'))[0], [2000, 0]);
});

const REFUSED = [
  ['an empty file', ' \n', /is empty/],
  ['another format', '(0.1) can0 123#00\n', /not a VCD file/],
  ['a cut header', HEADER.slice(0, 60), /ends before \$enddefinitions/],
  ['no timescale', CLEAN.replace(/.*\n/, ''), /no \$timescale/],
  ['a bad timescale', CLEAN.replace('ns', 'parsec'), /:1: "10 parsec" is not a timescale/],
  ['an absent signal', CLEAN, /no signal "can_tx".*bus\.can_rx/, 'can_tx'],
  ['several candidates', MANY, /no signal can_rx.*top\.a\.rx, top\.b\.rx/],
  ['an ambiguous name', MANY, /several signals.*top\.a\.rx, top\.b\.rx/, 'rx'],
  ['a vector', MANY, /top\.data has 8 bits/, 'data'],
  ['time that runs backwards', `${CLEAN}#399\n`, /:13: time goes backwards at #399/],
  ['a stray word', `${CLEAN}oops\n`, /:13: "oops" is neither/],
  ['a fractional time', `${CLEAN}#400.5\n`, /:13: "#400.5" is not a whole number/],
  ['a recording of days', `${CLEAN}#99999999999999\n`, /limit of two hours/],
  ['endless nesting', '$scope module a $end\n'.repeat(300), /nest deeper than 256/],
  ['an endless line', HEADER + '1'.repeat(MAX_LINE_LENGTH + 1), /:6: the line is longer/],
];

for (const [what, content, message, signal] of REFUSED) {
  test(`${what} is refused`, async (t) => {
    await t.throwsAsync(read(content, signal), { instanceOf: TrafficError, message });
  });
}

test('a missing file and a folder are named', async (t) => {
  await t.throwsAsync(changesOf(join(folder, 'no.vcd')), { message: /no\.vcd: no such file/ });
  await t.throwsAsync(changesOf(folder), { message: /it is a folder/ });
});

test('the changes before a malformed line are delivered', async (t) => {
  const reader = readVcd(save(`${CLEAN}oops\n`));
  t.is((await reader.next()).value.length, 2);
  await t.throwsAsync(reader.next(), { instanceOf: TrafficError });
});

test('what is written reads back, across many chunks', async (t) => {
  const gaps = fc.sample(fc.integer({ min: 1, max: 1e6 }), { seed: 1, numRuns: 30_000 });
  let time = 0;
  const changes = gaps.map((gap, index) => {
    time += gap * 1000;
    return { time, level: index % 2 };
  });
  const path = save('');
  writeVcd(path, changes, time + 1000);
  const expected = [...changes.map((change) => [change.time, change.level]), [time + 1000, 1]];
  t.deepEqual(await changesOf(path), expected);
});

test('a damaged file gives ordered changes or a clear error', async (t) => {
  const edits = fc.array(fc.tuple(fc.nat(CLEAN.length - 1), fc.nat(255)), { minLength: 1 });
  const property = fc.asyncProperty(edits, async (list) => {
    const bytes = Buffer.from(CLEAN);
    for (const [at, byte] of list) bytes[at] = byte;
    return read(bytes).then(
      (changes) => changes.every(([time], index) => time >= (changes[index - 1]?.[0] ?? 0)),
      (error) => error instanceof TrafficError,
    );
  });
  await t.notThrowsAsync(fc.assert(property, { seed: 1, numRuns: 300 }));
});
