import test, { type ExecutionContext } from 'ava';
import { parseFrame } from '../../model/can/index.js';
import { REG } from '../../model/canfd/registers.js';
import { SimulationTimeout, us } from '../sim/index.js';
import type { CoreBench } from './bench.js';
import { scenario } from './public.js';
import { Mismatch } from './scoreboard/index.js';

/** Stands in for a test that is meant to fail. */
const quiet = { title: 'quiet', log() {}, pass() {} } as unknown as ExecutionContext;

test(
  "the scoreboard's verdict is a scenario's assertion",
  scenario({ hostClockHz: 100e6, parameters: { RX_MODE: 0 } }, async (_, { core }) => {
    await core.start({ mode: { LBACK: 1 } });
    await core.driver.send(parseFrame('123#11'));
  }),
);

test('a mismatch fails a scenario that asserts nothing itself', async (t) => {
  const misled = scenario({}, async (_, { core, sim }) => {
    // The model hears of a write that the RTL never got.
    const write = { kind: 'write', address: REG.BRPR.offset, data: 7, response: 0 } as const;
    await core.bits(1);
    (core as CoreBench).scoreboard.hostTransfer({ ...write, time: sim.now });
  });
  await t.throwsAsync(misled(quiet), { instanceOf: Mismatch, message: /BRPR/ });
});

test('a scenario that waits for ever ends at its timeout', async (t) => {
  const waiting = scenario({ timeout: us(20) }, (_, { core }) => core.interrupt());
  await t.throwsAsync(waiting(quiet), { instanceOf: SimulationTimeout });
});

test('parameters that the core cannot have are refused', async (t) => {
  const run = (parameters: object) => scenario({ parameters }, async () => {})(quiet);
  await t.throwsAsync(run({ DEPTH: 1 }), { message: /no parameter DEPTH; it has C_EN_APB/ });
  await t.throwsAsync(run({ NUM_OF_TX_BUF: 9 }), { message: /one of 8, 16, 32, not 9/ });
});
