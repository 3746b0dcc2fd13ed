import test from 'ava';
import { avaCounts } from './ava-counts.js';

test('the counts come from the summary, not from what tests print', (t) => {
  const output =
    '  ✔ a\n  7 tests passed\n  ─\n\n  a failure\n  ─\n\n  12 tests passed\n  2 tests failed\n  1 test skipped\n  1 uncaught exception\n';
  t.deepEqual(avaCounts(output, false), { passed: 12, failed: 3, skipped: 1 });
});

test('a run that died without a summary counts as a failure', (t) => {
  t.deepEqual(avaCounts('Segmentation fault\n', false), { passed: 0, failed: 1, skipped: 0 });
});

test('passes are counted when the summary names only the failures', (t) => {
  const output = '  ✔ a\n  ✘ [fail]: b\n  ✔ c\n  ─\n\n  b\n  ─\n\n  1 test failed\n';
  t.deepEqual(avaCounts(output, false), { passed: 2, failed: 1, skipped: 0 });
});
