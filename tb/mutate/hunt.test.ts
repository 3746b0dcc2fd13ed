import test from 'ava';
import { BaselineFailure } from '../project/mutation.js';
import { WorkerPool } from '../regress/worker-pool.js';
import { describeScore, type MutantResult, summariseMutants } from '../results/mutants.js';
import { Hunt } from './hunt.js';
import { runTrial } from './trial.js';

const COSTS: Record<string, number> = { slow: 0.3, quick: 0.1, middling: 0.2 };

const LOST = { lost: 'The worker process was killed' };
const PASSED = { status: 'passed', isMutated: true, simulatedTime: 1 };
const FAILED = { status: 'failed', failure: { message: 'wrong bit' } };

/** `outcome` gives what is special about the result of a test on a mutant, if anything is. */
async function scriptedHunt(outcome: (id: number, name: string) => object | false) {
  const tried: string[] = [];
  const hunt = new Hunt<string>(async ([name], { id }) => {
    if (id > 0) tried.push(name);
    const special = outcome(id, name);
    if (special === LOST) return LOST;
    const results = [{ ...PASSED, ...special }];
    return { results, cpuSeconds: 0, wallSeconds: COSTS[name] };
  });
  for (const name of Object.keys(COSTS)) await hunt.addBatch(name, [{ name, job: name }]);
  return { tried, hunt, find: (id: number) => hunt.find(id, 'a.sv') };
}

test('a hunt starts with the cheapest test and stops at the first failure', async (t) => {
  const { find, tried } = await scriptedHunt((id, name) => id > 0 && name === 'middling' && FAILED);
  t.like(await find(1), { status: 'found', runs: 2, foundBy: { scenario: 'middling' } });
  t.deepEqual(tried, ['quick', 'middling']);
});

test('a test that has found a fault goes first, but a survivor runs them all', async (t) => {
  const { find, tried } = await scriptedHunt((id, name) => id === 1 && name === 'slow' && FAILED);
  await find(1);
  t.deepEqual(await find(2), { status: 'survived', runs: 3 });
  t.deepEqual(tried.slice(3), ['slow', 'quick', 'middling']);
});

test('a test that fails without a fault stops the run', async (t) => {
  await t.throwsAsync(
    scriptedHunt((_, name) => name === 'quick' && FAILED),
    { instanceOf: BaselineFailure, message: 'quick fails without a fault:\nwrong bit' },
  );
});

test('a test that passes without simulating the netlist stops the run', async (t) => {
  await t.throwsAsync(
    scriptedHunt((_, name) => name === 'slow' && { isMutated: false }),
    { message: 'slow did not simulate the netlist' },
  );
});

test('a failure before the mutant is simulated is no find', async (t) => {
  const { find } = await scriptedHunt((id) => id > 0 && { ...FAILED, isMutated: false });
  await t.throwsAsync(find(1), { message: /^quick failed before it simulated mutant 1/ });
});

test('a lost worker or process is a timeout only if it is lost twice', async (t) => {
  for (const loss of [LOST, { ...FAILED, isLost: true }]) {
    let losses = 1;
    const { find } = await scriptedHunt((id) => id > 0 && losses-- > 0 && loss);
    t.like(await find(1), { status: 'survived' });
    losses = 2;
    t.like(await find(2), { status: 'timeout', foundBy: { scenario: 'quick' } });
  }
});

test('a test that has found a mutant must still pass without one', async (t) => {
  let isBroken = false;
  const { find, hunt } = await scriptedHunt(() => isBroken && FAILED);
  isBroken = true;
  t.like(await find(1), { status: 'found' });
  const [finder] = hunt.finders;
  await t.throwsAsync(hunt.confirm(finder), { message: /^quick now fails without a fault/ });
});

test('a test that needs an internal signal is left out, and never finds a mutant', async (t) => {
  const peek = { status: 'failed', failure: { message: 'a netlist has no internal signals' } };
  const { find, hunt } = await scriptedHunt((id, name) => (id > 0 || name === 'slow') && peek);
  t.deepEqual(hunt.leftOut, [{ name: 'slow', reason: peek.failure.message }]);
  t.deepEqual(await find(1), { status: 'survived', runs: 2 });
});

test('a job that never returns loses its worker, and an error of the job is no result', async (t) => {
  const pool = new WorkerPool({ size: 1, hangTimeout: 0 });
  t.teardown(() => pool.close());
  const run = (body: string) => {
    const module = `data:text/javascript,export default { async run() { ${body} } }`;
    return runTrial(pool, { module, jobs: [], cpuLimit: 0.1 });
  };
  t.deepEqual(await run('for (;;);'), { lost: 'The worker process was killed by SIGKILL' });
  await t.throwsAsync(run('null.x'), { message: /A test did not run: TypeError/ });
});

test('95 % of a finished run pass, timeouts included', (t) => {
  const passes = (total: number, counts: Partial<Record<MutantResult['status'], number>>) => {
    const results = Object.entries(counts).flatMap(([status, n]) => Array(n).fill({ status }));
    return summariseMutants({ rtlHash: '', yosys: '', seed: 1, total }, results).passed;
  };
  t.true(passes(300, { found: 280, timeout: 5, survived: 15 }));
  t.false(passes(300, { found: 284, survived: 16 }));
  t.false(passes(300, { found: 299 }));
  t.is(describeScore({ found: 2849, total: 3000 }), '2849 of 3000 mutants found (94.9 %)');
});
