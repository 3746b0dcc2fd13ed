import test from 'ava';
import type { MergedItem } from '../../coverage/types.js';
import { problemsOf } from './check.js';
import { checkTestplan, type Evidence, TESTPLAN } from './index.js';
import { requirement } from './requirement.js';
import { statusOf } from './status.js';

const KNOWN = {
  scenarios: ['tx-a', 'tx-b'],
  cases: ['7.1.1', '7.1.10'],
  covergroups: ['frame', 'frame/DLC'],
};
const SOUND = requirement('tx', 'It sends', {
  scenarios: 'tx-*',
  cases: '7.1.*',
  cover: ['frame/DLC'],
});
const planOf = (...requirements: (typeof SOUND)[]) => [{ title: 'All', requirements }];

test('the testplan names every scenario, case and covergroup, and nothing else', (t) => {
  t.notThrows(() => checkTestplan());
});

test('without one of its sections, the testplan is refused', (t) => {
  const error = t.throws(() => checkTestplan(TESTPLAN.slice(0, -1)));
  t.regex(error.message, /no requirement names the scenario "example"/);
  t.like(error, { isUsageError: true });
});

test('each kind of dangling or missing name is found', (t) => {
  t.deepEqual(problemsOf(planOf(SOUND), KNOWN), []);
  const faulty = { ...SOUND, scenarios: ['tx-a', 'rx-*'], cases: ['7.1.1', '7.1'] };
  const empty = { ...SOUND, scenarios: [], cases: [], covergroups: [] };
  t.deepEqual(problemsOf(planOf({ ...faulty, covergroups: ['frame/dlc'] }, empty), KNOWN), [
    '"tx" is used twice',
    '"tx" names no scenario',
    '"tx" names the scenario "rx-*", but there is none',
    'no requirement names the scenario "tx-b"',
    '"tx" names the conformance case "7.1", but there is none',
    'no requirement names the conformance case "7.1.10"',
    '"tx" names the covergroup "frame/dlc", but there is none',
    'no requirement names the covergroup "frame"',
  ]);
});

const passed = (name: string) => ({ name, status: 'passed' as const });
const failed = (name: string) => ({ name, status: 'failed' as const });
const skipped = (name: string) => ({ name, status: 'skipped' as const });
const bin = (point: string, hits: number, waiver?: string): MergedItem => {
  return { kind: 'functional', scope: 'frame', point, name: 'bin', hits, waiver };
};
const tests = [passed('tx-a'), skipped('tx-b'), passed('tx-b')];

const VERDICTS: Record<string, readonly [Evidence, string]> = {
  'all its scenarios passed': [{ tests }, 'passed'],
  'one seed failed': [{ tests: [...tests, failed('tx-a')] }, 'failed'],
  'one scenario was skipped': [{ tests: tests.slice(0, 2) }, 'partial'],
  'all were skipped': [{ tests: [skipped('tx-a')] }, 'not-run'],
  'a case failed': [{ tests, cases: [failed('7.1.10')] }, 'failed'],
  'a case did not run': [{ tests, cases: [passed('7.1.1')] }, 'partial'],
  'a bin is empty': [{ tests, coverage: [bin('DLC', 1), bin('DLC', 0)] }, 'partial'],
  'the empty bin is waived': [{ tests, coverage: [bin('DLC', 1), bin('DLC', 0, 'why')] }, 'passed'],
  'another point has a hole': [{ tests, coverage: [bin('DLC', 1), bin('ESI', 0)] }, 'passed'],
  'no run had its covergroup': [{ tests, coverage: [] }, 'partial'],
};

for (const [when, [evidence, status]] of Object.entries(VERDICTS)) {
  test(`a requirement is ${status} when ${when}`, (t) => {
    t.is(statusOf(planOf(SOUND), KNOWN, evidence)[0].requirements[0].status, status);
  });
}
