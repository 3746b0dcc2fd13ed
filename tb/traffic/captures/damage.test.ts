import { gzipSync } from 'node:zlib';
import test from 'ava';
import fc from 'fast-check';
import { TrafficError } from '../traffic-error.js';
import { read, sessionOf, vcdOf } from './testing/files.js';
import { samplesOf, synthesize } from './testing/synthesize.js';

const SAMPLE_TIME = 500_000;
const BUS = synthesize(['123#11'], { sampleTime: SAMPLE_TIME });
const SAMPLES = samplesOf(BUS, SAMPLE_TIME);
const rows = BUS.map(({ time, level }) => `${(time / 1e12).toFixed(9)},${level},0\n`);
const TEXTS = { VCD: vcdOf(BUS), CSV: `Time [s],A,B\n0,1,0\n${rows.join('')}` };
const FILES = {
  ...TEXTS,
  'gzipped VCD': gzipSync(TEXTS.VCD),
  'UTF-16 CSV': Buffer.from(TEXTS.CSV, 'utf16le'),
  'sigrok session': sessionOf([SAMPLES.subarray(0, 100), SAMPLES.subarray(100)]),
};
const EXPECTED = BUS.map(({ time, level }) => [time, level]);
const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: 120 };

const byte = fc.oneof(
  fc.nat(255),
  fc.constantFrom(...Buffer.from('#$019-,.e"\n b!\0\xff', 'latin1')),
);
const edits = fc.array(
  fc.record({
    at: fc.noBias(fc.nat(1e6)),
    removed: fc.constantFrom(0, 1, 1, 1, 4, 40),
    added: fc.array(byte, { maxLength: 4 }),
    keepsLength: fc.boolean(),
  }),
  { minLength: 1, maxLength: 3 },
);

function damaged(content, list) {
  const bytes = [...Buffer.from(content)];
  for (const { at, removed, added, keepsLength } of list) {
    bytes.splice(at % bytes.length, keepsLength ? added.length : removed, ...added);
  }
  return Buffer.from(bytes);
}

function isOrderedOrRefused(content, options) {
  const isOrdered = ([time], at, all) => Number.isInteger(time) && time >= (all[at - 1]?.[0] ?? 0);
  return read(content, options).then(
    (changes) => changes.every(isOrdered),
    (error) => {
      if (!(error instanceof TrafficError) || /undefined|NaN/.test(error.message)) throw error;
    },
  );
}

for (const [format, content] of Object.entries(FILES)) {
  test(`a damaged ${format} gives ordered changes or a clear error`, async (t) => {
    t.deepEqual(await read(content), EXPECTED);
    const property = fc.asyncProperty(edits, fc.boolean(), (list, skipInvalid) =>
      isOrderedOrRefused(damaged(content, list), { skipInvalid }),
    );
    await fc.assert(property, RUNS);
  });
}

test('a session with damaged metadata gives ordered changes or a clear error', async (t) => {
  const settings = 'samplerate=2 MHz\nunitsize=1\nprobe1=A\ncapturefile=logic-1';
  const property = fc.asyncProperty(edits, (list) =>
    isOrderedOrRefused(sessionOf([SAMPLES], damaged(settings, list).toString())),
  );
  await t.notThrowsAsync(fc.assert(property, RUNS));
});

for (const [format, text] of Object.entries(TEXTS)) {
  test(`a ${format} that is cut anywhere gives all changes before the cut`, async (t) => {
    const lineEnds = [...text.matchAll(/\n/g)].map(({ index }) => index);
    for (let length = lineEnds.at(-8); length < text.length; length++) {
      const whole = EXPECTED.length - lineEnds.filter((end) => end >= length).length;
      const changes = await read(text.slice(0, length));
      t.deepEqual(changes.slice(0, whole), EXPECTED.slice(0, whole));
    }
  });
}
