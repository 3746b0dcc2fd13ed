import test from 'ava';
import { measure, type Plan } from './measure.js';
import {
  type Context,
  type Entry,
  entryOf,
  SIDES,
  type Side,
  type Workload,
  WrongResult,
} from './workload.js';

function run(workloads: Workload[], plan: Partial<Plan> = { rounds: 3 }, onResults?) {
  const display = { note() {}, update() {} };
  const whole: Plan = { workloads, sides: SIDES, clock: 'wall', ...plan };
  return measure(whole, {} as Context, display, onResults);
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
    [workload('a', entries('native', 'wasm', 'cpp'), 3), workload('b', entries('cocotb'), 1)],
    { sides: ['native', 'cpp', 'cocotb'] },
  );
  t.is(log.join(' '), '+native +cpp +cocotb native cpp cpp native native cpp cocotb');
});

test('a side that cannot be set up is reported, and the others run', async (t) => {
  const broken = entryOf('cocotb', () => Promise.reject(new Error('no Python')));
  const [{ entries, notSetUp }] = await run([workload('a', [broken, logging('cpp', [])])]);
  t.deepEqual(notSetUp, [{ name: 'cocotb', label: 'cocotb', side: 'cocotb', reason: 'no Python' }]);
  t.like(entries, [{ name: 'cpp', seconds: { median: 3 } }]);
});

test('a long workload has fewer rounds, unless a number is asked for', async (t) => {
  const workloads = [workload('a', [logging('cpp', [])]), workload('b', [logging('cpp', [])], 1)];
  const rounds = async (plan) => (await run(workloads, plan)).map((w) => w.entries[0].runs.length);
  t.deepEqual(await rounds({}), [5, 1]);
  t.deepEqual(await rounds({ rounds: 2 }), [2, 2]);
});

test('a workload that fails gets no figures, and the others run', async (t) => {
  const wrong = () => Promise.reject(new WrongResult('a bad sum'));
  const crash = () => Promise.reject(new TypeError('a bad sum'));
  const running = (run) => async () => ({ count: 1, run });
  for (const prepare of [wrong, running(wrong), running(crash)]) {
    const failing = workload('a', [logging('native', []), entryOf('cpp', prepare)]);
    const [a, b] = await run([failing, workload('b', [logging('cpp', [])])]);
    t.regex(a.unfinished, /^failed on plain C\+\+: (TypeError: )?a bad sum/);
    t.deepEqual([a.entries.length, b.entries.length, b.unfinished], [0, 1, undefined]);
  }
});

test('each workload is handed over as it ends, with the later ones marked', async (t) => {
  const seen: (number | string)[][] = [];
  const workloads = ['a', 'b'].map((id) => workload(id, [logging('cpp', [])]));
  await run(workloads, undefined, (results) => {
    seen.push(results.map(({ unfinished, entries }) => unfinished ?? entries[0].runs.length));
  });
  t.deepEqual(seen, [
    [3, 'the benchmark ended before it'],
    [3, 3],
  ]);
});
