import test from 'ava';
import { parseFrame } from '../../../model/can/index.js';
import { AREA, addressOf } from '../../../model/canfd/memory-map.js';
import { PARAMETER_SETS } from '../../../model/canfd/parameter-sets.js';
import { REG } from '../../../model/canfd/registers.js';
import { compileCore, parametersOf } from '../core-build.js';
import { runScenario } from '../run-scenario.js';
import type { Scenario } from '../scenario.js';
import { SCENARIOS } from '../scenarios/index.js';
import { STUFF_ERROR } from '../scenarios/rig/provoke.js';
import { Rig } from '../scenarios/rig/rig.js';
import { coreCovergroups } from './index.js';

const core = { parameters: {} };
const parameters = parametersOf(core);

async function benchAfter(run: Scenario['run'], coverage = true) {
  const scenario: Scenario = {
    name: 'covered',
    claim: '',
    run: (context) => {
      const createBench: typeof context.createBench = (options) =>
        context.createBench({ ...options, coverage });
      return run({ ...context, createBench });
    },
  };
  const options = { parameters, seed: 1 };
  const { error, benches } = await runScenario(await compileCore(core), scenario, options);
  if (error) throw error;
  return benches[0];
}

/** Gives the hits of a point's bins, by their names, without those that have none. */
async function hitsAfter(run: Scenario['run']) {
  const { items, counts } = (await benchAfter(run)).functionalCoverage();
  return (group: string, point: string): Record<string, number> =>
    Object.fromEntries(
      items
        .map((item, at) => [item.name, item.scope === group && item.point === point && counts[at]])
        .filter(([, hits]) => hits),
    );
}

test.serial('frames, losses, errors and cancels each land in their own bin', async (t) => {
  const hits = await hitsAfter(async (context) => {
    const rig = await Rig.start(context);
    await rig.contend(parseFrame('123##1AABB'), parseFrame('122#R3'), { buffer: 5 });
    await rig.quiet();
    await rig.play(STUFF_ERROR);
    await rig.quiet();
    await rig.begin(parseFrame('555#1122'), { buffer: 6 });
    await rig.bench.bits(25);
    await rig.driver.cancel(6, 7);
    await rig.quiet();
    await rig.driver.softReset();
  });
  t.deepEqual(hits('frame', 'format by length by direction'), {
    'sent × FD with BRS × 2': 1,
    'sent × classic × 2': 1,
    'received × remote × 3': 1,
  });
  t.deepEqual(hits('arbitration', 'bit by identifier'), { 'base × id 10': 1 });
  t.deepEqual(hits('attempt', 'result by buffer'), {
    'arbitration-lost × 5': 1,
    'sent × 5': 1,
    'sent × 6': 1,
  });
  t.deepEqual(hits('attempt', 'cancel'), { none: 2, 'on the bus': 1 });
  t.deepEqual(hits('error', 'error by field by role by state'), {
    'receiver × active × stuff × id': 1,
  });
  t.deepEqual(hits('cancel', 'of the buffer on the bus'), { data: 1 });
  t.deepEqual(hits('cancel', 'of a waiting buffer'), { 'no request': 1 });
  t.deepEqual(hits('stop', 'cause by state'), { 'soft reset × idle': 1 });
});

test.serial('what the host only meant, or wrote itself, counts for nothing', async (t) => {
  const hits = await hitsAfter(async ({ createBench }) => {
    const { driver } = await createBench({ stall: 0 });
    const dlcWord = addressOf(AREA.RX_FIFO_0, 0, 1);
    await driver.queue(parseFrame('123#11'));
    await driver.host.write32(dlcWord, 0x50000);
    await driver.readWord(REG.FSR);
    await driver.host.read32(dlcWord);
  });
  t.deepEqual(hits('frame', 'direction'), {});
  t.deepEqual(hits('attempt', 'TX buffer'), {});
  t.deepEqual(hits('filter', 'matched'), {});
  t.deepEqual(hits('AXI4-Lite', 'write order by stall'), { 'together × none': 5 });
});

test.serial('coverage changes nothing that the monitors see, and is off by default', async (t) => {
  const { run } = SCENARIOS.find(({ name }) => name === 'tx-race-cancel-at-sof') as Scenario;
  const [on, off] = [await benchAfter(run), await benchAfter(run, false)];
  t.deepEqual(on.history, off.history);
  t.throws(() => off.functionalCoverage(), { message: /without `coverage: true`/ });
});

test('a core has covergroups only for what its parameters give it', (t) => {
  const namesOf = (set: string) =>
    coreCovergroups(parametersOf({ parameters: PARAMETER_SETS[set] })).map(({ name }) => name);
  const [fifo, mailbox] = [namesOf('largest'), namesOf('largest-mailbox')];
  const only = (own: string[], other: string[]) => own.filter((name) => !other.includes(name));
  t.deepEqual(only(fifo, mailbox), ['RX FIFO 0', 'RX FIFO 1', 'filter', 'AXI4-Lite']);
  t.deepEqual(only(mailbox, fifo), ['mailbox', 'APB']);
});
