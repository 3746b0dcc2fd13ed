import { REG } from '../../../../model/canfd/registers.js';
import type { Scenario } from '../../scenario.js';
import { createRig, type Rig, startRig } from './rig.js';

const WRAP = 0x10000;

/** Checks TSR against the `can_clk` cycles since a time, less what the crossings may take. */
async function expectCountSince({ bench, driver, sim, expect }: Rig, start: number): Promise<void> {
  const { period } = bench.canClock.grid;
  const asked = sim.now;
  const { TIMESTAMP_CNT } = await driver.read(REG.TSR);
  const most = Math.ceil((sim.now - start) / period);
  const fewest = Math.floor((asked - start - 2 * bench.scoreboard.windows.status) / period);
  const lag = (most - TIMESTAMP_CNT) & (WRAP - 1);
  expect(`the count ${TIMESTAMP_CNT} is from ${fewest} to ${most}`, lag <= most - fewest, true);
}

/** Gives the time just before the write. */
async function timeOf({ sim }: Rig, write: () => Promise<void>): Promise<number> {
  const time = sim.now;
  await write();
  return time;
}

const enable = (rig: Rig) => timeOf(rig, () => rig.driver.write(REG.SRR, { CEN: 1 }));
const clearCounter = (rig: Rig) => timeOf(rig, () => rig.driver.write(REG.TSR, { CTS: 1 }));

const counting: Scenario = {
  name: 'timestamp-counting',
  claim: 'The counter counts can_clk cycles while CEN is 1, and is 0 while it is not',
  async run(context) {
    const rig = await createRig(context);
    const { bench, driver, host, random } = rig;
    await bench.configure();
    for (let round = 0; round < 3; round++) {
      await bench.canClock.cycles(200);
      await host.expect(REG.TSR, 0);
      const start = await enable(rig);
      // Reads back to back would catch a count that crosses the clock domains in parts.
      for (let read = 0; read < 300; read++) {
        if (random.chance(0.05)) await bench.canClock.cycles(random.int(1, 500));
        await expectCountSince(rig, start);
      }
      await driver.stop();
      await host.expect(REG.TSR, 0);
    }
  },
};

const clearing: Scenario = {
  name: 'timestamp-clear',
  claim:
    'CTS restarts the counter at any time without setting a flag, and no other bit of TSR does',
  async run(context) {
    const rig = await createRig(context);
    const { bench, host, random } = rig;
    await bench.configure();
    await clearCounter(rig);
    let start = await enable(rig);
    for (let round = 0; round < 12; round++) {
      await bench.canClock.cycles(random.int(200, 600));
      await host.write(REG.TSR, ~REG.TSR.fields.CTS.mask);
      await bench.settle();
      await expectCountSince(rig, start);
      start = await clearCounter(rig);
      if (random.chance(0.5)) start = await clearCounter(rig);
      await bench.settle();
      await expectCountSince(rig, start);
    }
    await host.expect(REG.ISR, 0);
  },
};

const overflow: Scenario = {
  name: 'timestamp-overflow',
  claim: 'TSCNT_OFLW sets at each wrap from 0xFFFF to 0, and not when CTS comes just before it',
  async run(context) {
    const rig = await createRig(context);
    const { bench, driver, host, sim } = rig;
    const margin = 100;
    await bench.configure();
    let start = await enable(rig);
    const reach = async (count: number, flags: number): Promise<void> => {
      await sim.timer(start + count * bench.canClock.grid.period - sim.now);
      await expectCountSince(rig, start);
      await host.expect(REG.ISR, flags);
    };

    await reach(WRAP - margin, 0);
    start = await clearCounter(rig);
    for (const wraps of [1, 2]) {
      await reach(wraps * WRAP - margin, 0);
      await reach(wraps * WRAP + margin, 0x00000020);
      await driver.write(REG.ICR, { CTSCNT_OFLW: 1 });
    }
  },
};

const stored: Scenario = {
  name: 'timestamp-stored',
  claim: 'Received frames and TX events carry the count at their SOF, also across a wrap and CTS',
  async run(context) {
    const rig = await startRig(context);
    const { bench, driver, random, expect } = rig;
    const monitor = bench.monitor();
    await bench.bits(12);
    /** The stamp less the cycle of the SOF on the bus: a constant, until CTS. */
    const originOf = async (transfer: () => Promise<{ timestamp: number }>): Promise<number> => {
      const [{ start }, { timestamp }] = await Promise.all([monitor.nextFrame(), transfer()]);
      return (timestamp - bench.canClock.grid.riseAfter(start)) & (WRAP - 1);
    };
    const receive = async () => {
      await rig.deliver(rig.shortFrame());
      return (await driver.receiveAll())[0];
    };
    const send = async () => {
      await driver.send(rig.shortFrame(), { marker: 0 });
      return { timestamp: (await driver.takeEvent())?.TIMESTAMP ?? Number.NaN };
    };

    for (const longestPause of [WRAP / 3, 100]) {
      const origins = [await originOf(receive), await originOf(send)];
      for (let round = 0; round < 4; round++) {
        await bench.canClock.cycles(
          random.int(Math.floor(0.75 * longestPause), Math.floor(longestPause)),
        );
        expect(
          'the origins of the stamps',
          [await originOf(receive), await originOf(send)],
          origins,
        );
      }
      await clearCounter(rig);
      await bench.settle();
    }
    expect('the counter wrapped', (await driver.read(REG.ISR)).TSCNT_OFLW, 1);
  },
};

const loopback: Scenario = {
  name: 'timestamp-loopback',
  claim: 'In Loopback mode a frame and its TX event carry the same stamp',
  async run(context) {
    const rig = await startRig(context, { mode: { LBACK: 1 } });
    const { driver, expect } = rig;
    for (let marker = 0; marker < 6; marker++) {
      await driver.send(rig.shortFrame(), { marker });
      const stamps = (await driver.receiveAll()).map(({ timestamp }) => timestamp);
      expect('the stamp of the frame', stamps, [(await driver.takeEvent())?.TIMESTAMP]);
    }
  },
};

export const TIMESTAMP_SCENARIOS = [counting, clearing, overflow, stored, loopback];
