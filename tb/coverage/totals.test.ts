import test from 'ava';
import { formatPercent } from './index.js';

test('a near miss never reads 100 %', (t) => {
  t.is(formatPercent(99_999, 100_000), '99.99 %');
  t.is(formatPercent(0, 0), 'none');
});
