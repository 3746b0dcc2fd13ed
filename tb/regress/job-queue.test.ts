import test from 'ava';
import fc from 'fast-check';
import { JobQueue, splitJobs } from './job-queue.js';

const KIND = { codeOf: (name) => name, isLong: (name) => name === 'L' };
const placed = (names) => [...names].map((job, position) => ({ position, job }));

/** What each lane gets when the lanes ask in this order. */
function hands(queue, askers) {
  const result = ['', ''];
  for (const lane of askers) result[lane] += queue.take(Number(lane))?.[0].job ?? '-';
  return result;
}

test('jobs with the same code stay in one lane, and long ones are shared first', (t) => {
  const queue = JobQueue.fastest(KIND, placed('abLabLab'), 2);
  t.deepEqual(hands(queue, '0101010101'), ['Laaa-', 'Lbbb-']);
});

test('a lane with nothing left to claim helps the other', (t) => {
  const queue = JobQueue.fastest(KIND, placed('aaaab'), 2);
  t.deepEqual(hands(queue, '011101'), ['aa', 'baa-']);
});

test('every job is handed out once, and no lane idles while one is left', (t) => {
  const names = fc.array(fc.constantFrom('a', 'b', 'c', 'L'), { maxLength: 30 });
  const askers = fc.array(fc.nat(4), { minLength: 30, maxLength: 30 });
  const property = fc.property(names, askers, fc.boolean(), (jobs, lanes, isInOrder) => {
    const all = placed(jobs);
    const queue = isInOrder ? JobQueue.inOrder(KIND, all) : JobQueue.fastest(KIND, all, 5);
    const taken = jobs.map((_, at) => queue.take(lanes[at])[0]);
    t.deepEqual(isInOrder ? taken : taken.toSorted((a, b) => a.position - b.position), all);
    t.is(queue.take(0), undefined);
  });
  fc.assert(property, { seed: 1 });
});

test('a batch stays whole and in order, in a lane and in a shard', (t) => {
  const kind = { batchOf: (name) => name.toLowerCase(), designName: () => 'design' };
  const names = (batch) => batch?.map(({ job }) => job).join('');
  const queue = JobQueue.fastest(kind, placed('abAcB'), 4);
  t.deepEqual(
    [0, 1, 2, 3].map((lane) => names(queue.take(lane))),
    ['aA', 'bB', 'c', undefined],
  );
  t.deepEqual(splitJobs(kind, placed('abAcB'), 2).map(names), ['aAc', 'bB']);
});
