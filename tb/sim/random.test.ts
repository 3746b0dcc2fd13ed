import test from 'ava';
import { Random } from './random.js';

function shares(draw: () => number, count: number): number[] {
  const hits = new Array(count).fill(0);
  for (let round = 0; round < 40_000; round++) hits[draw()]++;
  return hits.map((hit) => Math.round(hit / 2000) * 5);
}

test('a fork depends on the seed and its name, not on earlier draws', (t) => {
  const used = new Random(5);
  used.bytes(9);
  t.is(used.fork('a').uint32(), new Random(5).fork('a').uint32());
  const streams = [
    used.fork('a'),
    used.fork('b'),
    new Random(6).fork('a'),
    new Random(5 + 2 ** 32),
  ];
  t.is(new Set([...streams, new Random(5)].map((stream) => stream.uint32())).size, 5);
});

test('draws have the stated shares, in per cent', (t) => {
  const random = new Random(1);
  const weights = [3, 0, 1].map((weight, index) => [weight, index] as const);
  t.deepEqual(
    shares(() => random.int(-1, 2) + 1, 4),
    [25, 25, 25, 25],
  );
  t.deepEqual(
    shares(() => Math.floor(random.int(0, 3 * 2 ** 40 - 1) / 2 ** 41), 2),
    [65, 35],
  );
  t.deepEqual(
    shares(() => Math.floor(random.float() * 2), 2),
    [50, 50],
  );
  t.deepEqual(
    shares(() => Number(random.chance(0.1)), 2),
    [90, 10],
  );
  t.deepEqual(
    shares(() => random.weighted(weights), 3),
    [75, 0, 25],
  );
  t.deepEqual(
    shares(() => random.shuffle([0, 1, 2, 3]).indexOf(0), 4),
    [25, 25, 25, 25],
  );
});

test('a draw that has no answer is refused', (t) => {
  const random = new Random(1);
  t.throws(() => random.int(2, 1), { message: /from 2 to 1/ });
  t.throws(() => random.pick([]), { message: /empty/ });
  t.throws(() => random.weighted([[0, 'a']]), { message: /weights/ });
  t.throws(() => new Random(1.5), { message: /whole number/ });
});
