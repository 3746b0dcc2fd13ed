import { readFileSync } from 'node:fs';
import test from 'ava';
import fc from 'fast-check';
import { encodeFrame, formatFrame } from '../../model/can/index.js';
import { randomFrame } from '../agents/can/index.js';
import { Random } from '../sim/index.js';
import { type Selection, variantsOf } from './case.js';
import { CASES } from './cases/index.js';
import { formatPins } from './choices.js';
import { recode } from './recode.js';

const NODE = {
  capabilities: {
    fd: true,
    protocolException: true,
    delayCompensation: ['measured'],
    txBuffers: 2,
  },
  latency: 2,
} as const;

function variants(name: string, selection: Partial<Selection> = {}, node = NODE) {
  const row = CASES.find((each) => each.name === name);
  return variantsOf(row, node, { seed: 1, ...selection });
}

test('each section has its cases, numbered without a gap', (t) => {
  const sizes = {
    7.1: 12,
    7.2: 11,
    7.3: 4,
    7.4: 7,
    7.5: 7,
    7.6: 23,
    7.7: 12,
    7.8: 26,
    8.1: 8,
    8.2: 8,
    8.3: 4,
    8.4: 5,
    8.5: 15,
    8.6: 21,
    8.7: 9,
    8.8: 14,
    9.6: 2,
  };
  const names = CASES.map(({ name }) => name);
  t.is(new Set(names).size, 188);
  for (const [section, size] of Object.entries(sizes)) {
    const numbers = names
      .filter((name) => name.startsWith(section))
      .map((name) => Number(name.split('.')[2]));
    t.is(numbers.length, size, section);
    t.is(new Set(numbers).size, Math.max(...numbers), section);
  }
});

test('the manual counts the cases of each section', (t) => {
  const manual = readFileSync(new URL('../../docs/bench/conformance.md', import.meta.url), 'utf8');
  const rows = [...manual.matchAll(/^\| (\d\.\d) \|[^|]+\| (\d+) \|$/gm)];
  t.deepEqual(
    rows.flatMap(([, section, count]) => Array(Number(count)).fill(section)),
    CASES.map(({ name }) => name.slice(0, 3)),
  );
});

test('the exhaustive cases have all their variants', (t) => {
  const count = (name: string) => [...variants(name, { pins: { timing: 'slow' } })].length;
  t.deepEqual(['7.2.4', '8.2.8', '7.2.8', '7.7.2'].map(count), [1008, 1008, 26, 16]);
});

test('every case applies at some timing, whatever the seed', (t) => {
  for (const seed of [0, 2, 3, 2 ** 32 - 1]) {
    for (const { name } of CASES) {
      let applies = false;
      for (const variant of variants(name, { seed, shuffled: true })) {
        applies = 'script' in variant;
        if (applies) break;
      }
      t.true(applies, `${name}, seed ${seed}`);
    }
  }
});

test('a variant is the same alone as among the others', (t) => {
  const describe = ({ pins, script }) =>
    `${formatPins(pins)} ${script.bits.length} ${formatFrame(script.last.passage.frame)}`;
  for (const variant of variants('8.2.1')) {
    t.deepEqual([...variants('8.2.1', { pins: variant.pins })].map(describe), [describe(variant)]);
  }
});

test('what cannot apply says why', (t) => {
  const reason = (name, pins, node = NODE) =>
    variants(name, { pins }, node).next().value.notApplicable;
  t.is(reason('8.8.2.3', { ssp: 'fixed' }), 'needs a fixed secondary sample point');
  t.is(
    reason('7.7.6', { timing: 'tightest' }),
    'the tightest timing leaves no room for an edge that is early beyond SJW',
  );
  t.regex(reason('8.8.1.3', { timing: 'fastest' }, { ...NODE, latency: 3 }), /own bits to return/);
  t.is(reason('8.5.7', {}, { ...NODE, capabilities: { fd: true } }), 'needs two TX buffers');
});

test('with no bit wrong, recode gives the bits of encodeFrame', (t) => {
  const check = (seed: number) => {
    const frame = randomFrame(new Random(seed), { reservedBits: true });
    t.deepEqual(
      recode(frame, () => false),
      encodeFrame(frame),
    );
  };
  fc.assert(fc.property(fc.nat(), check), { seed: 1, numRuns: 500 });
});
