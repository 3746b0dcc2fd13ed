import test from 'ava';
import { DEFAULT_PARAMETERS } from '../../model/canfd/parameters.js';
import { SCENARIOS } from '../canfd/scenarios/index.js';
import { Cache } from '../compile/cache/cache.js';
import { describeScore, type MutantResult, summariseMutants } from '../results/mutants.js';
import type { Mutant } from './draw.js';
import { BaselineFailure, MutatedCore } from './mutated-core.js';
import type { Trial } from './trial.js';
import { TrialPool } from './trial-pool.js';

const COSTS: Record<string, number> = { slow: 0.3, quick: 0.1, middling: 0.2 };

/** `finders` gives, by id, the one scenario that fails. */
async function scriptedCore(finders: Record<number, string>) {
  const tried: string[] = [];
  const pool = {
    async each<T>(items: readonly T[], work: (item: T) => Promise<void>) {
      for (const item of items) await work(item);
    },
    async run({ id, scenario }: Trial) {
      if (id > 0) tried.push(scenario);
      const failure = { status: 'found', message: 'wrong bit' } as const;
      const cost = { simulatedTime: 1, cpuSeconds: COSTS[scenario] };
      return finders[id] === scenario ? { ...cost, failure } : cost;
    },
  };
  const core = new MutatedCore({ parameters: {} }, '', pool);
  await core.calibrate(Object.keys(COSTS), () => {});
  return { tried, hunt: (id: number) => core.hunt({ id, site: { file: 'a.sv' } } as Mutant) };
}

test('a hunt starts with the cheapest scenario and stops at the first failure', async (t) => {
  const { hunt, tried } = await scriptedCore({ 1: 'middling' });
  t.like(await hunt(1), { status: 'found', runs: 2, foundBy: { scenario: 'middling' } });
  t.deepEqual(tried, ['quick', 'middling']);
});

test('a scenario that has found a fault goes first, but a survivor runs them all', async (t) => {
  const { hunt, tried } = await scriptedCore({ 1: 'slow' });
  await hunt(1);
  t.deepEqual(await hunt(2), { status: 'survived', runs: 3 });
  t.deepEqual(tried.slice(3), ['slow', 'quick', 'middling']);
});

test('a scenario that fails without a fault stops the run', async (t) => {
  await t.throwsAsync(scriptedCore({ 0: 'quick' }), {
    instanceOf: BaselineFailure,
    message: 'quick fails without a fault:\nwrong bit',
  });
});

test('a design that never returns is a timeout, and the pool works on', async (t) => {
  const verilog = await new Cache().keepText(
    'endless.v',
    'module canfd; initial $c("for (volatile int i = 0; ; ) i = 0;"); endmodule\n',
  );
  const pool = new TrialPool(1);
  t.teardown(() => pool.close());
  const trial = { verilog, parameters: DEFAULT_PARAMETERS, id: 1, limit: { cpuSeconds: 0.1 } };
  const { failure } = await pool.run({ ...trial, scenario: SCENARIOS[0].name });
  t.like(failure, {
    status: 'timeout',
    message: 'The worker crashed, or used over 1 s of CPU time',
  });
  await t.throwsAsync(pool.run({ ...trial, scenario: 'absent' }), {
    message: /no scenario absent/,
  });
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
