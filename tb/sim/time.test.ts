import test from 'ava';
import { formatTime, ms, ns, ps, us } from './time.js';

test('decimal times are whole picoseconds, and a true fraction stays', (t) => {
  t.deepEqual(
    [ns(1.005), us(0.07), ms(1.1), ps(195.3125)],
    [1005, 70_000, 1_100_000_000, 195.3125],
  );
});

test('a time is written exactly, in the largest unit that fits', (t) => {
  t.deepEqual([0, 999, 1000, 12_500, 1_000_001, -2000, ms(1500), Infinity].map(formatTime), [
    ...['0 ps', '999 ps', '1 ns', '12.5 ns', '1.000001 us', '-2 ns', '1.5 s', 'Infinity ps'],
  ]);
});
