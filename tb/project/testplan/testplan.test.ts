import test from 'ava';
import fc from 'fast-check';
import { schemaProblem } from '../../base/json.js';
import { problemsOf, statusOf, testplanSchema } from './index.js';
import { matching } from './names.js';

const KNOWN = { tests: ['tx-a', 'tx-b'], covergroups: [{ name: 'word', points: ['size'] }] };
const SOUND = { id: 'tx', text: 'It sends', tests: ['tx-*'], covergroups: ['word/size'] };
const planOf = (...requirements) => [{ title: 'All', requirements }];

test('each kind of dangling or missing name is found', (t) => {
  t.deepEqual(problemsOf(planOf(SOUND), KNOWN), []);
  const faulty = { ...SOUND, tests: ['tx-a', 'rx-*'], covergroups: ['word/Size'] };
  t.deepEqual(problemsOf(planOf(faulty, { id: 'tx', text: '' }), KNOWN), [
    '"tx" is used twice',
    '"tx" names no evidence',
    '"tx" names the test "rx-*", but there is none',
    'no requirement names the test "tx-b"',
    '"tx" names the covergroup "word/Size", but there is none',
    'no requirement names the covergroup "word"',
  ]);
});

test('only the star is special in a pattern', (t) => {
  const text = (letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 6 });
  let fitting = 0;
  for (const [pattern, name] of fc.sample(fc.tuple(text('a[/**'), text('aa[/')), {
    seed: 1,
    numRuns: 3000,
  })) {
    const fits = new RegExp(`^${pattern.replaceAll('[', '\\[').replaceAll('*', '.*')}$`).test(name);
    t.is(matching(pattern, [name]).length > 0, fits, `${pattern} ${name}`);
    fitting += Number(fits);
  }
  t.true(fitting > 100);
  t.deepEqual(matching('!(a|b) {1,2}?', ['!(a|b) {1,2}?', 'c 1x']), ['!(a|b) {1,2}?']);
});

test('a test goes by its name or by its title', (t) => {
  const names = ['a.test.ts › it fills', 'b.test.ts › it fills', 'b.test.ts › then it fills'];
  t.deepEqual(matching('it fills', names), names.slice(0, 2));
  t.deepEqual(matching('b.test.ts › *', names), names.slice(1));
});

test('a mistake in a testplan is named', (t) => {
  const problem = (...requirements) => schemaProblem(testplanSchema, planOf(...requirements));
  t.is(problem(SOUND), undefined);
  t.is(problem(SOUND, SOUND), 'it uses the id "tx" twice');
  t.is(problem({ ...SOUND, test: [] }), '[0].requirements[0].test is not a known field');
  t.is(problem({ ...SOUND, tests: 'tx-*' }), '[0].requirements[0].tests should be a list');
});

const run = (status) => (name) => ({ name, status });
const [passed, failed, skipped] = ['passed', 'failed', 'skipped'].map(run);
const bin = (point, hits, waiver?) => {
  return { kind: 'functional', scope: 'word', point, name: 'bin', hits, waiver };
};
const runs = [passed('tx-a'), skipped('tx-b'), passed('tx-b')];
const statusWith = (evidence, changes = {}) =>
  statusOf(planOf({ ...SOUND, ...changes }), {
    tests: KNOWN.tests,
    runs,
    coverage: [bin('size', 1)],
    ...evidence,
  })[0].requirements[0];

const VERDICTS = {
  'all its tests passed': ['passed', {}],
  'one seed failed': ['failed', { runs: [...runs, failed('tx-a')] }],
  'one test was skipped': ['partial', { runs: runs.slice(0, 2) }],
  'one test was not selected': ['partial', { runs: runs.slice(0, 1) }],
  'all were skipped': ['not-run', { runs: [skipped('tx-a')] }],
  'a pattern fits no test': ['partial', {}, { tests: ['tx-*', 'rx-*'] }],
  'a bin is empty': ['partial', { coverage: [bin('size', 1), bin('size', 0)] }],
  'the empty bin is waived': ['passed', { coverage: [bin('size', 1), bin('size', 0, 'why')] }],
  'all its bins are waived': ['partial', { coverage: [bin('size', 0, 'why')] }],
  'another point has a hole': ['passed', { coverage: [bin('size', 1), bin('sign', 0)] }],
  'no run had its covergroup': ['partial', { coverage: [] }],
  'it names only bins, which are hit': ['passed', {}, { tests: undefined }],
  'it names nothing': ['not-run', {}, { tests: [], covergroups: [] }],
};

for (const [when, [status, evidence, changes]] of Object.entries(VERDICTS)) {
  test(`a requirement is ${status} when ${when}`, (t) => {
    t.is(statusWith(evidence, changes).status, status);
  });
}

test('a pattern that fits a covergroup and its points counts each bin once', (t) => {
  t.like(statusWith({}, { covergroups: ['w*'] }).covergroups, { length: 1, 0: { total: 1 } });
});
