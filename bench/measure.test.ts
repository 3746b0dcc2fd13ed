import test from 'ava';
import { measure } from './measure.js';
import {
  type Context,
  type Entry,
  entryOf,
  SIDES,
  type Side,
  type Workload,
  WrongResult,
} from './workload.js';

function run(workloads: Workload[], sides: readonly Side[] = SIDES) {
  const display = { note() {}, update() {} };
  return measure({ workloads, sides, rounds: 3, clock: 'wall' }, {} as Context, display);
}

function workload(id: string, entries: Entry[], mostRounds?: number): Workload {
  return { id, title: id, mostRounds, comparisons: [], entries: () => entries };
}

function logging(side: Side, log: string[]): Entry {
  return entryOf(side, async () => {
    log.push(`+${side}`);
    const run = async () => ({ seconds: log.push(side) });
    return { count: 1, run };
  });
}

test('all is set up first, and then the chosen sides take turns in both directions', async (t) => {
  const log: string[] = [];
  const entries = (...sides: Side[]) => sides.map((side) => logging(side, log));
  await run(
    [workload('a', entries('native', 'wasm', 'cpp')), workload('b', entries('cocotb'), 1)],
    ['native', 'cpp', 'cocotb'],
  );
  t.is(log.join(' '), '+native +cpp +cocotb native cpp cocotb cpp native native cpp');
});

test('a side that cannot be set up is reported, and the others run', async (t) => {
  const broken = entryOf('cocotb', () => Promise.reject(new Error('no Python')));
  const [{ entries, notSetUp }] = await run([workload('a', [broken, logging('cpp', [])])]);
  t.deepEqual(notSetUp, [{ name: 'cocotb', label: 'cocotb', side: 'cocotb', reason: 'no Python' }]);
  t.like(entries, [{ name: 'cpp', seconds: { median: 3 } }]);
});

test('a wrong result ends the benchmark, in the set-up as in a run', async (t) => {
  const fail = () => Promise.reject(new WrongResult('a bad sum'));
  for (const prepare of [fail, async () => ({ count: 1, run: fail })]) {
    await t.throwsAsync(run([workload('a', [entryOf('cpp', prepare)])]), {
      instanceOf: WrongResult,
      message: 'a failed on plain C++: a bad sum',
    });
  }
});
