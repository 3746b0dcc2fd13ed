import test from 'ava';
import { schemaProblem } from '../base/json.js';
import { totalsOf } from '../coverage/index.js';
import { goalsSchema, missedGoals } from './goals.js';

const tally = (hit, total, waived = 0) => ({ hit, total, waived });
const missed = (changes, goals = {}) =>
  missedGoals({ ...totalsOf([]), line: tally(1000, 1000), ...changes }, goals);

test('a kind that the design lacks is missed only if a goal names it', (t) => {
  t.deepEqual(missed({}), []);
  t.deepEqual(missed({}, { coverage: { arc: 0 } }), []);
  t.deepEqual(missed({}, { coverage: { arc: 90 } }), ['No arc coverage was collected']);
  t.deepEqual(missed({ arc: tally(0, 2, 2) }, { coverage: { arc: 90 } }), [
    'All arc items are waived',
  ]);
  t.deepEqual(missedGoals(totalsOf([]), {}), ['No coverage was collected']);
});

test('a goal is met exactly at its percentage, with waivers', (t) => {
  t.deepEqual(missed({ toggle: tally(98, 101, 1) }), []);
  t.deepEqual(missed({ toggle: tally(97, 100) }), [
    'The toggle coverage is 97.00 % (97 of 100), below 98 %',
  ]);
  t.deepEqual(missed({ toggle: tally(97, 100) }, { coverage: { toggle: 97 } }), []);
});

test('waivers must stay under their share', (t) => {
  t.deepEqual(missed({ line: tally(981, 1000, 19) }), []);
  t.regex(missed({ line: tally(980, 1000, 20) }).join(), /^Waivers cover 2.00 %/);
  t.deepEqual(missed({ line: tally(980, 1000, 20) }, { waived: 5 }), []);
  t.deepEqual(missed({}, { waived: 0 }), []);
});

test('a mistake in the goals is named', (t) => {
  const problem = (goals) => schemaProblem(goalsSchema, goals);
  t.is(problem({ coverage: { line: 90 }, mutants: {}, seeds: 3 }), undefined);
  t.is(problem({ coverage: { lines: 90 } }), 'coverage.lines is not a known field');
  t.is(problem({ waived: 101 }), 'waived should be a percentage from 0 to 100');
  t.is(problem({ seeds: 1.5 }), 'seeds should be a whole number from 1');
});
