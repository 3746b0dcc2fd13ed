import test from 'ava';
import fc from 'fast-check';
import { formatSteps, parseSteps, stepsIn } from '../random/steps.js';
import { causeOf } from './failure-detail.js';
import { shrink } from './shrink.js';

const BEGUN = [1, 2, 3, 4, 5].flatMap((round) =>
  ['host', 'partner1'].map((actor) => ({ round, actor, first: 1, last: 20 })),
);
const ALL = stepsIn(BEGUN);
const someSteps = (maxLength) => fc.subarray(ALL, { minLength: 1, maxLength });

function needing(needed) {
  return async (steps) => {
    const names = new Set(steps.map((step) => formatSteps([step])));
    return needed.every((step) => names.has(formatSteps([step])));
  };
}

test('shrinking keeps exactly the steps that the failure needs', async (t) => {
  await fc.assert(
    fc.asyncProperty(someSteps(4), async (needed) => {
      t.deepEqual(
        await shrink(BEGUN, { failsAlike: needing(needed), mayGoOn: () => true }),
        needed,
      );
    }),
    { seed: 1, numRuns: 30 },
  );
});

test('shrinking stops when the effort is spent, with steps that still fail', async (t) => {
  const fails = needing([ALL[3], ALL[170]]);
  let trials = 0;
  const failsAlike = (steps) => {
    trials++;
    return fails(steps);
  };
  const steps = await shrink(BEGUN, { failsAlike, mayGoOn: () => trials < 10 });
  t.is(trials, 10);
  t.true(await fails(steps));
  t.true(steps.length < ALL.length);
});

test('a failure that no choice of steps repeats is not shrunk', async (t) => {
  t.is(await shrink(BEGUN, { failsAlike: async () => false, mayGoOn: () => true }), undefined);
});

test('a list of steps reads back as it was written', (t) => {
  t.is(formatSteps(parseSteps('2.host.3,2.host.4-5, 2.end.1')), '2.host.3-5,2.end.1');
  fc.assert(
    fc.property(someSteps(150), (steps) => void t.deepEqual(parseSteps(formatSteps(steps)), steps)),
    { seed: 1 },
  );
});

test('a wrong or an overlong list of steps is refused', (t) => {
  for (const text of ['', '1.host', '0.host.1', '1.host.5-3', '1.guest.1', '1.host.1,']) {
    t.throws(() => parseSteps(text), { message: /is no step/ }, text);
  }
  t.throws(() => parseSteps('1.host.1-999999999'), { message: /At most 10000 steps/ });
});

test('a cause leaves out times, counts and frames, but not the line of an assertion', (t) => {
  const cause = (message) => causeOf(new Error(message));
  t.is(
    cause('At 1.5 us: TEC after 3 errors in 123#AB\n  expected 8'),
    cause('At 20 ms: TEC after 12 errors in 7FF##1\n  expected 16'),
  );
  t.not(cause('At 1 us: TEC'), cause('At 1 us: REC'));
  t.not(cause('ring.sv:12: Assertion failed'), cause('ring.sv:14: Assertion failed'));
});
