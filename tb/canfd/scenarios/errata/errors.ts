// Published bugs in finding errors and in showing the error state.
import { type BitTiming, encodeFrame } from '../../../../model/can/index.js';
import { REG } from '../../../../model/canfd/registers.js';
import { randomFrame } from '../../../agents/can/index.js';
import { ns } from '../../../sim/index.js';
import type { Scenario } from '../../scenario.js';
import { strayBit } from '../rig/provoke.js';
import { Rig } from '../rig/rig.js';
import { SHORT_FRAME } from '../rig/wire.js';

export const errorStateBothWays: Scenario = {
  name: 'errata-error-state-both-ways',
  claim: 'SR follows each counter across 96 and 128, on the way up and on the way down',
  async run(context) {
    const rig = await Rig.startInLockstep(context, { mode: { DAR: 1 }, filters: [] });
    const { bench, driver, partner, expect, sim } = rig;
    const check = async (counter: 'TEC' | 'REC', count: number): Promise<void> => {
      await sim.timer(bench.scoreboard.windows.status);
      const { ESTAT, ERRWRN } = await driver.read(REG.SR);
      expect('ECR', await driver.read(REG.ECR), { TEC: 0, REC: 0, [counter]: count });
      const expected = { ESTAT: count >= 128 ? 0b11 : 0b01, ERRWRN: Number(count >= 96) };
      expect(`SR with ${counter} = ${count}`, { ESTAT, ERRWRN }, expected);
    };
    const counters = [
      {
        name: 'TEC',
        step: 8,
        fail: () => driver.send(SHORT_FRAME),
        succeed: () => driver.send(SHORT_FRAME),
      },
      {
        name: 'REC',
        step: 1,
        fail: () => strayBit(rig),
        succeed: () => partner.send(SHORT_FRAME),
      },
    ] as const;

    for (const { name, step, fail, succeed } of counters) {
      await rig.rejoin();
      partner.stop();
      for (let count = step; count <= 128; count += step) {
        await fail();
        await check(name, count);
      }
      await bench.bits(20);
      partner.start();
      await partner.idle();
      for (let count = 127; count >= 95; count--) {
        await succeed();
        await check(name, count);
      }
    }
  },
};

/** At 20 MHz, 1 Mbit/s and 2 Mbit/s. A data bit is sampled in its cycle 7, and the next in 17. */
const TIMING: BitTiming = {
  nominal: { prescaler: 1, tseg1: 15, tseg2: 4, sjw: 4 },
  data: { prescaler: 1, tseg1: 7, tseg2: 2, sjw: 2 },
};
/** With the core's own two, a loop delay of seven cycles. */
const TRANSCEIVER = { rxDelay: ns(250) };

export const lastCrcBit: Scenario = {
  name: 'errata-last-crc-bit',
  claim:
    'A wrong last CRC bit is flagged right after the CRC delimiter, ' +
    'wherever between the two sample points its secondary one lies',
  async run(context) {
    const { expect, random } = context;
    const clocks = { canClockHz: 20e6, hostClockHz: 20e6 };
    const rig = await Rig.startInLockstep(context, {
      bench: { ...clocks, transceiver: TRANSCEIVER },
      timing: TIMING,
    });
    const { bench, driver } = rig;
    const injector = bench.injector();
    // Without a partner, no flag but the core's own is on the bus.
    rig.partner.stop();

    for (let tdcOffset = 0; tdcOffset < 10; tdcOffset++) {
      await driver.stop();
      await bench.start({ timing: { ...TIMING, tdcOffset }, mode: { DAR: 1 } });
      for (const [attempt, dlc] of [random.int(0, 4), 11].entries()) {
        const frame = randomFrame(random, { brs: true, dlc });
        const wireBit = encodeFrame(frame).findLastIndex(({ field }) => field === 'crc');
        const fault = injector.arm({ at: { wireBit }, tap: bench.tap });
        const [hit] = await Promise.all([fault.done(), driver.send(frame)]);
        await bench.bits(20);

        const flag = rig.takeTxEdges().slice(-2);
        const cycles = flag.map((edge) => Math.round((edge - (hit?.time ?? 0)) / rig.hostPeriod));
        // The bit lasts 10 cycles, the delimiter 8 + 4, and the flag 6 × 20.
        expect('the cycles from the wrong bit to the edges of the flag', cycles, [22, 142]);
        expect('TDCV', (await driver.read(REG.SR)).TDCV, 7 + tdcOffset);
        expect('the errors', await driver.takeErrors(), ['F_BERR']);
        expect('TEC', (await driver.read(REG.ECR)).TEC, 8 * (attempt + 1));
      }
    }
  },
};
