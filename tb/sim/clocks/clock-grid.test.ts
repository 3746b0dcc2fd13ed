import test from 'ava';
import fc from 'fast-check';
import { Hz, MHz } from '../time.js';
import { ClockGrid } from './clock-grid.js';

const hertz = fc.double({ min: 1e6, max: 1e9, noNaN: true });
const cycle = fc.nat(1e9);

test('an edge is its ideal time, rounded to the nearest picosecond', (t) => {
  const property = fc.property(fc.integer({ min: 1e6, max: 1e9 }), cycle, (rate, n) => {
    const ideal = (2n * BigInt(n) * 10n ** 12n + BigInt(rate)) / (2n * BigInt(rate));
    t.is(new ClockGrid(MHz(rate / 1e6), 7).riseTime(n), 7 + Number(ideal));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test('every edge of a clock is a rising edge of one of twice the frequency', (t) => {
  const property = fc.property(hertz, cycle, (rate, n) => {
    const [slow, fast] = [rate, 2 * rate].map((value) => new ClockGrid(Hz(value), 3));
    t.is(slow.riseTime(n), fast.riseTime(2 * n));
    t.is(slow.fallTime(n), fast.riseTime(2 * n + 1));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test('riseAfter is strict', (t) => {
  const property = fc.property(hertz, cycle, (rate, n) => {
    const grid = new ClockGrid(Hz(rate), 100);
    const around = [-1, 0, 1].map((offset) => grid.riseAfter(grid.riseTime(n) + offset));
    t.deepEqual(around, [n, n + 1, n + 1]);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test('a period that no clock can have is refused', (t) => {
  for (const rate of [0, 1, -5, Number.NaN, Infinity, MHz(0)]) {
    t.throws(() => new ClockGrid(rate, 0), { message: /period must lie between/ });
  }
});
