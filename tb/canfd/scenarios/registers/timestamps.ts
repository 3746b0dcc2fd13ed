import { REG, TIMESTAMP_CYCLES } from '../../../../model/canfd/registers.js';
import { ms } from '../../../sim/index.js';
import type { Scenario } from '../../scenario.js';
import { WRAP_CYCLES } from '../../scoreboard/timestamps.js';
import { Rig, SLOW_BITS } from '../rig/rig.js';

const LARGEST_COUNT = 0xffff;

/** Checks TSR against the `can_clk` cycles since a time, less what the crossings may take. */
async function expectCountSince({ bench, driver, sim, expect }: Rig, start: number): Promise<void> {
  const tick = TIMESTAMP_CYCLES * bench.canClock.grid.period;
  const asked = sim.now;
  const { TIMESTAMP_CNT } = await driver.read(REG.TSR);
  const most = Math.floor((sim.now - start) / tick);
  const fewest = Math.floor((asked - start - 2 * bench.scoreboard.windows.status) / tick);
  const lag = (most - TIMESTAMP_CNT) & LARGEST_COUNT;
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
  claim: 'The counter advances once in 16 can_clk cycles while CEN is 1, and is 0 while it is not',
  async run(context) {
    const rig = await Rig.create(context);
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
    const rig = await Rig.create(context);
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

/** Has the partner send a frame, and gives its stamp. */
async function stampOfReceived(rig: Rig): Promise<number> {
  await rig.deliver(rig.shortFrame());
  return (await rig.driver.receiveAll())[0].timestamp;
}

async function stampOfSent(rig: Rig): Promise<number> {
  await rig.driver.send(rig.shortFrame(), { marker: 0 });
  return (await rig.driver.takeEvent())?.TIMESTAMP ?? Number.NaN;
}

const overflow: Scenario = {
  name: 'timestamp-overflow',
  claim:
    'The counter and the stamps go from 0xFFFF to 0, which sets TSCNT_OFLW each time, ' +
    'but not when CTS comes just before it',
  timeout: ms(400),
  async run(context) {
    const rig = await Rig.create(context, { timing: SLOW_BITS });
    const { bench, driver, host, sim, expect } = rig;
    const { period } = bench.canClock.grid;
    const margin = 100;
    const twoFrames = (400 * bench.bitTime) / period;
    await bench.configure();
    let start = await enable(rig);
    const reach = async (cycles: number, overflow: 0 | 1): Promise<void> => {
      await sim.timer(start + cycles * period - sim.now);
      await expectCountSince(rig, start);
      expect('TSCNT_OFLW', (await driver.takeInterrupts()).TSCNT_OFLW, overflow);
    };
    const topBits = async () => [
      (await stampOfReceived(rig)) >> 15,
      (await stampOfSent(rig)) >> 15,
    ];

    await reach(WRAP_CYCLES - twoFrames, 0);
    expect('the top bits of stamps before the wrap', await topBits(), [1, 1]);
    await reach(WRAP_CYCLES - margin, 0);
    await reach(WRAP_CYCLES + margin, 1);
    expect('the top bits of stamps after the wrap', await topBits(), [0, 0]);
    await reach(2 * WRAP_CYCLES - margin, 0);
    start = await clearCounter(rig);
    await reach(2 * margin, 0);
    await host.expect(REG.ISR, 0);
  },
};

const stored: Scenario = {
  name: 'timestamp-stored',
  claim:
    'Received frames and TX events carry the count at their SOF, in every phase of the divider, ' +
    'which CTS restarts',
  async run(context) {
    // With an odd number of cycles in a bit, the core's own frames start in every phase too.
    const phase = { prescaler: 1, tseg1: 8, tseg2: 2, sjw: 2 };
    const timing = { nominal: phase, data: phase };
    const rig = await Rig.create(context, { timing });
    const { bench, sim, expect } = rig;
    const { canClock } = bench;
    await bench.start();
    const monitor = bench.monitor();
    await bench.bits(12);
    const reachPhase = (cycle: number, of: number) =>
      canClock.cycles(of + cycle - (canClock.grid.riseAfter(sim.now) % of));

    /** Only a stamp that is taken just as the counter advances shows a cycle too many or too few. */
    const stampInEveryPhase = async (transfer: (rig: Rig) => Promise<number>): Promise<void> => {
      const lags = new Set<number>();
      for (let bit = 0; lags.size < TIMESTAMP_CYCLES; bit++) {
        await reachPhase((11 * bit) % (11 * TIMESTAMP_CYCLES), 11 * TIMESTAMP_CYCLES);
        const [{ start }, stamp] = await Promise.all([monitor.nextFrame(), transfer(rig)]);
        lags.add(canClock.grid.riseAfter(start) - TIMESTAMP_CYCLES * stamp);
      }
      const spread = Math.max(...lags) - Math.min(...lags);
      expect('the cycles of SOF that share a stamp', spread + 1, TIMESTAMP_CYCLES);
    };

    await stampInEveryPhase(stampOfReceived);
    await stampInEveryPhase(stampOfSent);
    // A divider that ran on would be early by up to 15 cycles, which the window of CTS cannot hide.
    for (let cycle = 0; cycle < TIMESTAMP_CYCLES; cycle += 2) {
      await reachPhase(cycle, TIMESTAMP_CYCLES);
      await clearCounter(rig);
      await bench.settle();
      await stampInEveryPhase(stampOfReceived);
    }
  },
};

const loopback: Scenario = {
  name: 'timestamp-loopback',
  claim: 'In Loopback mode a frame and its TX event carry the same stamp',
  async run(context) {
    const rig = await Rig.startPolled(context, { mode: { LBACK: 1 } });
    const { driver, expect } = rig;
    for (let marker = 0; marker < 6; marker++) {
      await driver.send(rig.shortFrame(), { marker });
      const stamps = (await driver.receiveAll()).map(({ timestamp }) => timestamp);
      expect('the stamp of the frame', stamps, [(await driver.takeEvent())?.TIMESTAMP]);
    }
  },
};

export const TIMESTAMP_SCENARIOS = [counting, clearing, overflow, stored, loopback];
