import test from 'ava';
import { covergroup, ns, transition } from '../index.js';
import { withProbe } from './testing/probe.js';

const defineLevels = () =>
  covergroup<number>('levels', (group) => {
    const bins = { low: 0, high: 1, rises: transition(0, 1), unused: 2 };
    group.point('level', (level) => level, bins).ignore('unused', 'the pin has one bit');
  });
const levels = defineLevels();

/** The hits of each group's bins that a run hands over, whether it passes or not. */
async function countsOf(body) {
  const handed = [];
  await withProbe(body, { onCovergroups: (counts) => handed.push(...counts) }).catch(() => {});
  return handed.map((counts) => ({
    reasons: counts.group.exclusions.map(({ reason }) => reason),
    ...Object.fromEntries(counts.result().bins.map(({ name, hits }) => [name, hits])),
  }));
}

const reasons = ['the pin has one bit'];

test('a run hands over its counts and exclusions, also when it fails', async (t) => {
  const counts = await countsOf(async ({ sim }) => {
    const { sample } = sim.cover(levels);
    sample(0);
    sim.onEnd(() => sample(1));
    throw new Error('failed');
  });
  t.deepEqual(counts, [{ reasons, low: 1, high: 1, rises: 1 }]);
  t.deepEqual(await countsOf(async () => {}), []);
});

test('two collectors of one group add up, and no transition spans them', async (t) => {
  const counts = await countsOf(async ({ sim }) => {
    const [left, right] = [sim.cover(levels), sim.cover(levels)];
    left.sample(0);
    right.sample(1);
    right.sample(1);
  });
  t.deepEqual(counts, [{ reasons, low: 1, high: 2, rises: 0 }]);
});

test('cover refuses a collector, a second group of one name, and an ended run', async (t) => {
  const ended = await withProbe(async ({ sim }) => {
    t.throws(() => sim.cover(sim.cover(levels)), { message: /takes what covergroup/ });
    t.throws(() => sim.cover(defineLevels()), { message: /two covergroups are named "levels"/ });
    return sim;
  });
  t.throws(() => ended.cover(levels), { message: /after its simulation had ended/ });
});

test('onFailure gets the error and its simulated time', async (t) => {
  const seen = [];
  const onFailure = (error, time) => seen.push([error, time]);
  await withProbe(({ sim }) => sim.timer(ns(5)), { onFailure });
  const run = withProbe(({ sim }) => sim.timer(ns(5)).then(() => JSON.parse('')), { onFailure });
  const error = await t.throwsAsync(run);
  t.deepEqual(seen, [[error, ns(45)]]);
});
