import test from 'ava';
import fc from 'fast-check';
import { COVERAGE_KINDS, missedThresholds, totalsOf } from '../coverage/index.js';
import type { Standing } from '../project/report-section.js';
import { sectionsOf } from './html.js';
import { Sample } from './testing/sample-report.js';
import { judge } from './verdict.js';

function verdictOf({ data, plan }: Pick<Sample, 'data' | 'plan'>) {
  const { headline, standing, conditions } = judge(data.results, sectionsOf(data, plan));
  const unmet = conditions.filter((condition) => condition.standing !== 'met');
  return { headline, standing, unmet };
}

test('a report is ready when every part just meets its goal', (t) => {
  const sample = new Sample();
  sample.miss('toggle', 2);
  sample.miss('line', 11, 'a reason');
  t.deepEqual(verdictOf(sample), { headline: 'Ready for sign-off', standing: 'met', unmet: [] });
});

type Flaw = readonly [
  part: string,
  standing: Standing,
  text: RegExp,
  spoil: (s: Sample) => unknown,
];

const changeCase = (changes: object) => (s: Sample) => Object.assign(s.tests[1], changes);
const leaveOut = (part: string) => (s: Sample) => Object.assign(s.changes, { [part]: undefined });
const amend = (part: 'mutants' | 'proofs', changes: object) => (s: Sample) =>
  Object.assign(s.changes, { [part]: { ...s.data[part], ...changes } });
const dropKind = (kind: string) => (s: Sample) =>
  Object.assign(s, { items: s.items.filter((item) => item.kind !== kind) });
const setProof = (status: string) => (s: Sample) => Object.assign(s.proof, { status });

const PARTIAL = { variants: { passed: 1, notApplicable: [], partial: true } };
const FLAWS: Record<string, Flaw> = {
  'a failed seed': ['scenarios', 'failed', /^1 failed/, (s) => s.tests.push(s.failedRun(2))],
  'no scenarios': ['scenarios', 'not-run', /^not run$/, (s) => s.tests.shift()],
  'a scenario that was always skipped': [
    'scenarios',
    'short',
    /1 not run/,
    (s) => Object.assign(s.tests[0], { status: 'skipped' }),
  ],
  'a scenario that was not selected': [
    'scenarios',
    'short',
    /1 of 2 passed, 1 not run/,
    (s) => Object.assign(s.tests[0], { name: 'other' }),
  ],
  'a parameter set left out': [
    'scenarios',
    'short',
    /on 0 of 1 parameter set/,
    (s) => Object.assign(s.tests[0], { parameters: { RX_MODE: 1 } }),
  ],
  'no cases': ['conformance', 'not-run', /^not run$/, (s) => s.tests.pop()],
  'cases on the model only': [
    'conformance',
    'not-run',
    /^not run$/,
    changeCase({ adapter: 'model' }),
  ],
  'a case that was not selected': [
    'conformance',
    'short',
    /1 not run/,
    changeCase({ name: '7.1.2' }),
  ],
  'only some variants of a case': ['conformance', 'short', /1 passed in part/, changeCase(PARTIAL)],
  'no case that applies': [
    'conformance',
    'short',
    /1 not applicable/,
    changeCase({ status: 'skipped' }),
  ],
  'a failed case': ['conformance', 'failed', /^1 failed/, changeCase({ status: 'failed' })],
  'a requirement that is met in part': [
    'testplan',
    'short',
    /1 in part/,
    (s) => s.required.push('other'),
  ],
  'one line not hit': ['coverage', 'short', /^lines 99 %$/, (s) => s.miss('line', 1)],
  'too few toggles': ['coverage', 'short', /^toggles 97 %$/, (s) => s.miss('toggle', 3)],
  'no arcs': ['coverage', 'short', /^arcs not collected$/, dropKind('arc')],
  'an empty bin': ['functional', 'short', /^functional bins 99 %$/, (s) => s.miss('functional', 1)],
  'no bins': ['functional', 'not-run', /^not run$/, dropKind('functional')],
  'too many waivers': ['waivers', 'short', /12 of 600/, (s) => s.miss('line', 12, 'a reason')],
  'a stale waiver': ['waivers', 'failed', /^1 stale/, (s) => s.waiverProblems.push('it was hit')],
  'no mutants': ['mutants', 'not-run', /^not run$/, leaveOut('mutants')],
  'one survivor too many': [
    'mutants',
    'short',
    /284 of 300/,
    (s) => Object.assign(s.mutants[99], { status: 'survived' }),
  ],
  'too few mutants': ['mutants', 'short', /too few/, (s) => s.mutants.shift()],
  'mutants of other RTL': ['mutants', 'short', /other RTL/, amend('mutants', { rtlHash: 'bad' })],
  'no proofs': ['proofs', 'not-run', /^not run$/, leaveOut('proofs')],
  'an empty list of proofs': ['proofs', 'not-run', /^not run$/, amend('proofs', { proofs: [] })],
  'a vacuous proof': ['proofs', 'short', /1 vacuous/, setProof('vacuous')],
  'a failed proof': ['proofs', 'failed', /^1 failed/, setProof('failed')],
  'proofs of other RTL': ['proofs', 'short', /other RTL/, amend('proofs', { rtlHash: 'bad' })],
};

for (const [flaw, [part, standing, text, spoil]] of Object.entries(FLAWS)) {
  test(`a report with ${flaw} is not ready, and says why`, (t) => {
    const sample = new Sample();
    spoil(sample);
    const { headline, unmet } = verdictOf(sample);
    t.regex(headline, standing === 'failed' ? /^Failed: / : /not ready for sign-off$/);
    t.deepEqual(
      unmet.map((condition) => [condition.section.id, condition.standing]),
      [[part, standing]],
    );
    t.regex(unmet[0].text, text);
  });
}

test('a failure on a node other than the core still fails the report', (t) => {
  const sample = new Sample();
  sample.tests.push({ ...sample.failedRun(1), adapter: 'mine.js' });
  t.is(verdictOf(sample).headline, 'Failed: 1 of 3 runs');
});

test('the report and the command line agree on the thresholds of coverage', (t) => {
  const hole = fc.tuple(fc.constantFrom(...COVERAGE_KINDS), fc.nat(7), fc.boolean());
  const verdicts = fc
    .sample(fc.array(hole, { maxLength: 4 }), { seed: 1, numRuns: 40 })
    .map((holes) => {
      const sample = new Sample();
      for (const [kind, number, isWaived] of holes)
        sample.miss(kind, number, isWaived ? 'why' : undefined);
      const isReady = verdictOf(sample).standing === 'met';
      t.is(isReady, missedThresholds(totalsOf(sample.items)).length === 0, `${holes}`);
      return isReady;
    });
  t.is(new Set(verdicts).size, 2);
});
