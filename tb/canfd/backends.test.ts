import test from 'ava';
import { DEFAULT_PARAMETERS } from '../../model/canfd/parameters.js';
import { type Design, Recording } from '../sim/index.js';
import { onEachBackend } from '../testing/backends.js';
import { compileCore } from './core-build.js';
import { runScenario } from './run-scenario.js';
import { randomTraffic } from './scenarios/random-traffic.js';

const SEEDS = Array.from({ length: 20 }, (_, index) => index + 1);
const [[, native], [, wasm]] = await onEachBackend((backend) =>
  compileCore({ parameters: {}, backend }),
);

/** The history has each host transfer and each move of the CAN pins; the recording has all outputs. */
async function historyOf(design: Design<object>, seed: number) {
  const record = new Recording();
  const options = { parameters: DEFAULT_PARAMETERS, seed, frames: 6, record };
  const { error, benches, simulatedTime } = await runScenario(design, randomTraffic, options);
  if (error) throw error;
  const { outputHash, outputChanges } = record;
  return { history: `${benches[0].history}`, simulatedTime, outputHash, outputChanges };
}

test('for 20 seeds, native and wasm give the same pin and transfer histories', async (t) => {
  t.not(native.hash, wasm.hash);
  const histories = new Set<string>();
  for (const seed of SEEDS) {
    const expected = await historyOf(native, seed);
    t.deepEqual(await historyOf(wasm, seed), expected, `seed ${seed}`);
    histories.add(expected.history);
  }
  t.is(histories.size, SEEDS.length);
});
