import test from 'ava';
import { DEFAULT_PARAMETERS } from '../../../model/canfd/parameters.js';
import { compileCore } from '../core-build.js';
import { runScenario } from '../run-scenario.js';
import { randomTraffic } from '../scenarios/random-traffic.js';
import { stepsIn } from './steps.js';

const design = await compileCore({ parameters: {} });

async function run(seed, steps) {
  const options = { parameters: DEFAULT_PARAMETERS, seed, frames: 50, steps };
  const outcome = await runScenario(design, randomTraffic, options);
  return { ...outcome, history: `${outcome.benches[0].history}` };
}

test('choosing all the steps of a run repeats it, and any part of them passes', async (t) => {
  for (let seed = 1; seed <= 4; seed++) {
    const whole = await run(seed);
    const steps = stepsIn(whole.steps);
    t.like(await run(seed, steps), { error: undefined, history: whole.history });
    const part = await run(
      seed,
      steps.filter((_, index) => index % 5 === seed),
    );
    t.is(part.error, undefined);
    t.not(part.history, whole.history);
  }
});
