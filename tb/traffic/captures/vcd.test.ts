import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import fc from 'fast-check';
import { MAX_LINE_LENGTH } from '../text-lines.js';
import { TrafficError } from '../traffic-error.js';
import { writeVcd } from '../vcd-writer.js';
import { readCapture } from './index.js';
import { changesOf, read, save, scratch, textVariants } from './testing/files.js';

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
  ...textVariants(CLEAN),
  'one line with tabs': CLEAN.trim().replaceAll(/\s/g, '\t'),
  'a localised date': `$date Mo 3 Mär 2025 14:02:11 $end\n${CLEAN}`,
  'a long comment': `$comment\n${'Notes on the test rig.\n'.repeat(5000)}$end\n${CLEAN}`,
  'another timescale': `${HEADER.replace('10 ns', '\n100fs\n')}#0 #10000000 0! #25000000 1! #40000000`,
  'a decimal comma': `${HEADER.replace('10 ns', '0,5 us')}#0 #2 0! #5 1! #8`,
  'x, z and dump sections': `${HEADER}#0 $dumpvars x! $end #50 z! #100 0! $comment 1! $end #250 Z! #400`,
  "VHDL's levels": `${HEADER}#0 U! #50 H! #100 L! #250 W! #400`,
  'vector syntax': `${HEADER}#0 b1 ! #100 b0 ! #250 b1 ! #400`,
  'a glitch of no length': CLEAN.replace('#250', '#200 1! 0! #250'),
  'times since 1970': CLEAN.replace(/#(\d+)/g, (_, t) => `#${179800000000000001n + BigInt(t)}`),
};

for (const [form, content] of Object.entries(SAVED_AS)) {
  test(`${form} gives the same changes`, async (t) => t.deepEqual(await read(content), EXPECTED));
}

const MANY = `$timescale 1ns $end $scope module top $end $var wire 8 # data [7:0] $end
$scope module a $end $var wire 1 0 rx $end $upscope $end
$scope module b $end $var wire 1 $ rx $end $var real 64 % volts $end $upscope $end
$var wire 1 0 alias $end
$upscope $end $enddefinitions $end #0 10 1$ b11 # #1 00 #2 r2.5 % 0$ #3 b1001 # #4`;

test('a signal is found by the end of its path, and a bit by its index', async (t) => {
  const firstChange = async (signal) => (await read(MANY, { signal }))[0];
  t.deepEqual(await firstChange('a.rx'), [1000, 0]);
  t.deepEqual(await firstChange('TOP.B.RX'), [2000, 0]);
  t.deepEqual(await firstChange('data[1]'), [3000, 0]);
});

test('the only signal that changes is picked, whatever its names', async (t) => {
  t.deepEqual((await read(MANY.replace(' 0$', '')))[0], [1000, 0]);
  t.deepEqual((await read(MANY.replace(' 00', '').replace('10 ', 'x0 ')))[0], [2000, 0]);
});

test('can_rx is picked among signals that change', async (t) => {
  t.deepEqual((await read(MANY.replace('$ rx', '$ CAN_RX')))[0], [2000, 0]);
});

const REFUSED = [
  ['an empty file', ' \n', /is empty/],
  ['a log', '(0.1) can0 123#00\n', /not a capture but a log \(candump log\)/],
  ['prose', 'Dear reader,\n', /no known format.*sigrok session, VCD, Saleae/],
  ['FST', '\0\0\0\0\0\0\0\x01\x49\0', /an FST file.*fst2vcd/],
  ['a cut header', HEADER.slice(0, 60), /ends before \$enddefinitions/],
  ['no timescale', CLEAN.replace(/.*\n/, ''), /no \$timescale/],
  ['a bad timescale', CLEAN.replace('ns', 'parsec'), /:1: "10 parsec" is not a timescale/],
  ['an absent signal', CLEAN, /no signal "can_tx".*bus\.can_rx/, 'can_tx'],
  ['several candidates', MANY, /several signals may be.*--signal: top\.a\.rx, top\.b\.rx$/],
  ['an ambiguous name', MANY, /several signals.*top\.a\.rx, top\.b\.rx/, 'rx'],
  ['a vector', MANY, /top\.data has 8 bits; name one, as in top\.data\[0\]/, 'data'],
  ['a bit that a vector lacks', MANY, /has the bits \[7:0\]/, 'data[8]'],
  ['a real number', MANY, /volts is not a digital signal/, 'volts'],
  ['time that runs backwards', `${CLEAN}#399\n`, /:13: time goes backwards at #399/],
  ['a stray word', `${CLEAN}oops\n`, /:13: "oops" is neither/],
  ['a fractional time', `${CLEAN}#400.5\n`, /:13: "#400.5" is not a whole number/],
  ['a recording of years', `${CLEAN}#9999999999999999\n`, /limit of 100 days/],
  ['endless nesting', '$scope module a $end\n'.repeat(300), /nest deeper than 256/],
  ['an endless line', HEADER + '1'.repeat(MAX_LINE_LENGTH + 1), /:6: the line is longer/],
];

for (const [what, content, message, signal] of REFUSED) {
  test(`${what} is refused`, async (t) => {
    await t.throwsAsync(read(content, { signal }), { instanceOf: TrafficError, message });
  });
}

test('a missing file and a folder are named', async (t) => {
  await t.throwsAsync(changesOf(join(scratch, 'no.vcd')), { message: /no\.vcd: no such file/ });
  await t.throwsAsync(changesOf(scratch), { message: /it is a folder/ });
});

test('the changes before a malformed line are delivered', async (t) => {
  const times = [];
  const reading = async () => {
    for await (const { time } of readCapture(save(`${CLEAN}oops\n`))) times.push(time);
  };
  await t.throwsAsync(reading, { instanceOf: TrafficError });
  t.deepEqual(times, [1_000_000, 2_500_000, 4_000_000]);
});

test('malformed lines can be skipped, and each is told once', async (t) => {
  const causes = [];
  const options = { skipInvalid: true, onInvalid: ({ message }) => causes.push(message) };
  t.deepEqual(await read(CLEAN.replace('#250', 'oops\n#50\n#250'), options), EXPECTED);
  t.regex(causes.join('\n'), /^\S+:10: "oops".*\n\S+:11: time goes backwards at #50$/);
});

test('a last line that is cut off is a warning', async (t) => {
  for (const rest of ['#', '#41', '0', 'b0', '$comment the', '$dum']) {
    const warnings = [];
    t.deepEqual(await read(CLEAN + rest, { onWarning: (text) => warnings.push(text) }), EXPECTED);
    t.regex(warnings.join('\n'), /^\S+:13: the file is cut off here$/, rest);
  }
});

test('gzip data that is cut off is a warning', async (t) => {
  const warnings = [];
  const options = { onWarning: (text) => warnings.push(text) };
  t.deepEqual(await read(gzipSync(CLEAN).subarray(0, -6), options), EXPECTED);
  t.regex(warnings.join('\n'), /cut off/);
});

test('what is written reads back, across many chunks', async (t) => {
  const gaps = fc.sample(fc.integer({ min: 1, max: 1e6 }), { seed: 1, numRuns: 10_000 });
  let time = 0;
  const changes = gaps.map((gap, index) => {
    time += gap * 1000;
    return { time, level: index % 2 };
  });
  const path = save('');
  writeVcd(path, changes, time + 1000);
  const expected = [...changes.map((change) => [change.time, change.level]), [time + 1000, 1]];
  t.is(`${await changesOf(path)}`, `${expected}`);
});
