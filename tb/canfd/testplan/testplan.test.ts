import test from 'ava';
import { checkTestplan, TESTPLAN } from './index.js';

test('the testplan names every scenario, case and covergroup, and nothing else', (t) => {
  t.notThrows(() => checkTestplan());
});

test('without one of its sections, the testplan is refused', (t) => {
  const error = t.throws(() => checkTestplan(TESTPLAN.slice(0, -1)));
  t.regex(error.message, /no requirement names the test "example"/);
  t.like(error, { isUsageError: true });
});
