import test from 'ava';
import { COVERAGE_KINDS, type CoverageTotals, missedThresholds } from './index.js';

const FULL = Object.fromEntries(
  COVERAGE_KINDS.map((kind) => [kind, { hit: 1000, total: 1000, waived: 0 }]),
) as CoverageTotals;

const missed = (kind: string, hit: number, waived = 0, total = 1000) =>
  missedThresholds({ ...FULL, [kind]: { hit, total, waived } });

test('one open item misses each threshold but that of toggles, unless it is waived', (t) => {
  for (const kind of COVERAGE_KINDS.filter((kind) => kind !== 'toggle')) {
    t.deepEqual(missed(kind, 999), [`The ${kind} coverage is 99.90 % (999 of 1000), below 100 %`]);
    t.deepEqual(missed(kind, 999, 1), []);
  }
});

test('toggles need 98 %', (t) => {
  t.deepEqual(missed('toggle', 980), []);
  t.deepEqual(missed('toggle', 979), ['The toggle coverage is 97.90 % (979 of 1000), below 98 %']);
});

test('waivers must stay under 2 % of all items', (t) => {
  t.deepEqual(missed('line', 881, 119), []);
  t.regex(missed('line', 880, 120).join(), /^Waivers cover 2\.00 % of the items \(120 of 6000\)/);
});

test('a kind without items does not pass, and a near miss never reads 100 %', (t) => {
  t.deepEqual(missed('arc', 0, 0, 0), ['No arc coverage was collected']);
  t.regex(missed('line', 99_999, 0, 100_000).join(), /is 99\.99 %/);
});
