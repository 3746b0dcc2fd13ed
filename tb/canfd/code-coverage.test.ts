import test from 'ava';
import { DEFAULT_PARAMETERS } from '../../model/canfd/parameters.js';
import { Recording } from '../sim/index.js';
import { compileCore } from './core-build.js';
import { runScenario } from './run-scenario.js';
import { randomTraffic } from './scenarios/random-traffic.js';

const core = await compileCore({ parameters: {} }, { coverage: true });

test('every state register of the core is declared as a state machine', async (t) => {
  const { coverageItems } = await core.load({ waves: false, coverage: true });
  const registers = coverageItems.filter(({ name }) => name === 'state_q[0]');
  const machines = new Set(
    coverageItems.filter(({ kind }) => kind === 'arc').map((arc) => arc.scope),
  );
  t.true(registers.length > 0);
  t.deepEqual(registers.map(({ scope }) => scope).sort(), [...machines].sort());
});

test('random traffic has the same history with coverage and without', async (t) => {
  const historyOf = async (onCoverage?: () => void) => {
    const record = new Recording();
    const options = { parameters: DEFAULT_PARAMETERS, seed: 5, frames: 20, record, onCoverage };
    t.is((await runScenario(core, randomTraffic, options)).error, undefined);
    return [record.outputHash, record.outputChanges, record.endTime];
  };
  t.deepEqual(await historyOf(() => {}), await historyOf());
});
