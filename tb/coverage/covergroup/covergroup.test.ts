import { join } from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { type Frame, parseFrame } from '../../../model/can/index.js';
import { covergroup, IllegalBin, range, transition } from '../../index.js';
import { checkRefusedLines } from '../../testing/type-errors.js';
import { type Collector, coverageSampleOf, type GroupBuilder } from './index.js';

const frameCoverage = covergroup<Frame>('frame', (group) => {
  const format = group.point('format', (frame) => frame.format, ['classic', 'fd']);
  const length = group.point('length', (frame) => frame.data.length, {
    empty: 0,
    short: range(1, 8),
    long: [12, 16, 20, 24, 32, 48],
    full: 64,
  });

  group
    .cross('format by length', { format, length })
    .illegal({ format: 'classic', length: ['long', 'full'] }, 'classic frames stop at 8 bytes');
});

function collect<Sample>(define: (group: GroupBuilder<Sample>) => void, samples: Sample[]) {
  const collector = covergroup('group', define).collector();
  for (const sample of samples) collector.sample(sample);
  return collector;
}

function hitsOf<Sample>(collector: Collector<Sample>): Record<string, number> {
  return Object.fromEntries(collector.result().bins.map(({ name, hits }) => [name, hits]));
}

const itself = (value: number): number => value;

test('a report gives the figures and holes of each point and cross', (t) => {
  const frames = frameCoverage.collector();
  for (const text of ['123#', '123#11', '123##011', '123##022']) frames.sample(parseFrame(text));
  t.is(
    frames.report(),
    `frame: 7 of 12 bins
  format: 2 of 2
  length: 2 of 4; missing long, full
  format by length: 3 of 6; missing fd × empty, fd × long, fd × full`,
  );
  t.like(frames.result(), { hit: 7, total: 12 });
  t.is(frames.result().holes[0], 'length: long');
  const { items, counts } = coverageSampleOf([frames]);
  t.deepEqual(items[9], {
    kind: 'functional',
    scope: 'frame',
    point: 'format by length',
    name: 'fd × short',
    cross: { format: 'fd', length: 'short' },
  });
  t.is(counts[9], 2);
});

test('an illegal hit throws with the bin and the reason', (t) => {
  const frame = { ...parseFrame('123#'), data: new Uint8Array(64) };
  t.throws(() => frameCoverage.collector().sample(frame), {
    instanceOf: IllegalBin,
    message:
      'Covergroup "frame" hit the illegal bin "classic × full" of "format by length": ' +
      'classic frames stop at 8 bytes',
  });
});

test('collectors share no counts until they are merged', (t) => {
  const [first, second] = [frameCoverage.collector(), frameCoverage.collector()];
  first.sample(parseFrame('123#'));
  t.is(second.result().hit, 0);
  second.sample(parseFrame('123##0'));
  second.merge(first);
  t.like(hitsOf(second), { classic: 1, fd: 1, empty: 2 });
  t.is(hitsOf(first).fd, 0);
  const other = collect<Frame>((group) => group.point('id', ({ id }) => id, [0]), []);
  t.throws(() => first.merge(other), { message: /not the same covergroup/ });
});

test('an ignored bin leaves the total and every cross, but an illegal one stays illegal', (t) => {
  const collector = collect<number>(
    (group) => {
      const value = group.point('value', itself, [0, 1, 2, 3]);
      value.illegal(3, 'too large').ignore([2, '3'], 'unused');
      const odd = group.point('odd', (n) => n % 2 === 1, [false, true]);
      group.cross('both', { value, odd }).ignore((bins) => bins.odd === 'true', 'of no interest');
    },
    [0, 1, 2],
  );
  t.deepEqual(hitsOf(collector), { 0: 1, 1: 1, false: 2, true: 1, '0 × false': 1, '1 × false': 0 });
  t.throws(() => collector.sample(3), { message: /too large/ });
  t.is(collector.group.exclusions.length, 3);
});

test('a transition needs its steps in a row, and spans no restart', (t) => {
  const collector = collect<number | undefined>(
    (group) =>
      group.point('state', (state) => state, {
        up: transition(0, range(1, 2)),
        round: transition(0, [1, 2], 0),
      }),
    [0, undefined, 1, 0, 2, 2, 0],
  );
  t.deepEqual(hitsOf(collector), { up: 2, round: 1 });
  collector.restart();
  collector.sample(1);
  t.is(hitsOf(collector).up, 2);
});

test('bigints fall into the same bins as numbers, and stay exact', (t) => {
  const bins = { one: 1n, low: range(0, 9), top: 2n ** 64n - 1n };
  const samples = [1n, 2n ** 64n - 1n, 2n ** 64n - 2n];
  const collector = collect<bigint>((group) => group.point('word', (word) => word, bins), samples);
  t.deepEqual(hitsOf(collector), { one: 1, low: 1, top: 1 });
});

test('overlapping bins and their crosses count as a plain search does', (t) => {
  const digit = fc.nat(9);
  const ranges = fc.array(fc.tuple(digit, digit), { minLength: 1, maxLength: 4 });
  const property = fc.property(ranges, fc.array(fc.tuple(digit, digit)), (spans, samples) => {
    const bins = Object.fromEntries(spans.map(([low, size], at) => [at, range(low, low + size)]));
    const collector = collect<[number, number]>((group) => {
      const [x, y] = [0, 1].map((axis) => group.point(`${axis}`, (pair) => pair[axis], bins));
      group.cross('both', { x, y });
    }, samples);
    const within = (value: number, [low, size]: number[]) => value >= low && value <= low + size;
    const expected = spans.flatMap((xs) =>
      spans.map((ys) => samples.filter(([x, y]) => within(x, xs) && within(y, ys)).length),
    );
    const crossed = collector.result().bins.filter(({ cross }) => cross);
    t.deepEqual(
      crossed.map(({ hits }) => hits),
      expected,
    );
  });
  fc.assert(property, { seed: 1 });
});

const pair = (group: GroupBuilder<number>, size = 2) => {
  const values = Array.from({ length: size }, (_, value) => value);
  return { a: group.point('a', itself, values), b: group.point('b', itself, values) };
};

const MISTAKES: Record<string, (group: GroupBuilder<number>) => unknown> = {
  'has no points': () => undefined,
  'it has no bins': (group) => group.point('a', itself, []),
  'two bins are named "1"': (group) => group.point('a', itself, [1, 1]),
  'the bin "none" holds no value': (group) => group.point('a', itself, { none: [] }),
  'holds no value': () => range(2, 1),
  'the name is taken': (group) => [pair(group), pair(group)],
  'ignored bins need a reason': (group) => pair(group).a.ignore(0, ' '),
  'at least two points': (group) => group.cross('c', { a: pair(group).a }),
  'the limit is 65536': (group) => group.cross('c', pair(group, 257)),
  'no bin is illegal': (group) => group.cross('c', pair(group)).illegal(() => false, 'why'),
  'only points of its own': (group) => {
    const points = pair(group);
    covergroup('other', (other) => other.cross('c', points));
  },
  'there is no bin "tow"': (group) => group.point('a', itself, { two: 2 }).ignore('tow', 'why'),
  'there is no point "c"': (group) => group.cross('c', pair(group)).ignore({ c: 0 }, 'why'),
  'needs a name': (group) => group.point('a', itself, [range(1, 2)]),
};

for (const [message, define] of Object.entries(MISTAKES)) {
  test(`a definition is refused: ${message}`, (t) => {
    const error = t.throws(() => covergroup('group', define));
    t.true(error.message.includes(message), error.message);
    t.like(error, { isUsageError: true });
  });
}

test('tsc refuses a misspelt bin or point, and a range in a list', (t) => {
  checkRefusedLines(t, join(import.meta.dirname, '../testing/bin-types.ts'));
});
