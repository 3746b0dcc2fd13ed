import { type BitTiming, parseFrame } from '../../../../model/can/index.js';
import { REG } from '../../../../model/canfd/registers.js';
import { type BusTap, randomFrame } from '../../../agents/can/index.js';
import { ns } from '../../../sim/index.js';
import type { CoreBench } from '../../bench.js';
import type { Scenario } from '../../scenario.js';
import { sweep } from '../../sweep.js';
import { Rig } from '../rig/rig.js';
import { findBit, totalCycles } from '../rig/wire.js';

/** 1 and 8 Mbit/s at 80 MHz: bits of 80 and 10 cycles. */
const UNCOMPENSATED: BitTiming = {
  nominal: { prescaler: 1, tseg1: 63, tseg2: 16, sjw: 16 },
  data: { prescaler: 1, tseg1: 7, tseg2: 2, sjw: 2 },
};
const CLOCKS = { canClockHz: 80e6, hostClockHz: 80e6 };
const OWN_DELAY = 2;

/** A transceiver that can be exchanged while the bus is idle. */
class Transceiver {
  tap: BusTap;

  constructor(private readonly bench: CoreBench) {
    this.tap = bench.tap;
  }

  /** In `can_clk` cycles, the core's own share included. */
  setLoopDelay(cycles: number): void {
    const { bus, dut, canClock } = this.bench;
    const txDelay = Math.round((cycles - OWN_DELAY) * canClock.grid.period);
    this.tap.detach();
    this.tap = bus.connectPins({ tx: dut.can_phy_tx, rx: dut.can_phy_rx, txDelay });
  }
}

const loopDelays: Scenario = {
  name: 'tdc-loop-delays',
  claim:
    'With TDC, frames pass with the secondary sample point up to three data bits late, and ' +
    'SR.TDCV shows it; without, only while the loop delay is shorter than Phase1',
  async run(context) {
    const tdcOffset = context.random.int(3, 8);
    const rig = await Rig.start(context, { ...CLOCKS, timing: { ...UNCOMPENSATED, tdcOffset } });
    const transceiver = new Transceiver(rig.bench);
    const fast = () => rig.frame({ brs: true });
    await rig.exchange('a classic frame', rig.frame({ format: 'classic' }), fast());
    await rig.exchange('a frame without BRS', rig.frame({ format: 'fd', brs: false }), fast());
    await rig.check('before the first frame with BRS is sent', { TDCV: 0 });

    for (const delay of sweep(context.random, OWN_DELAY, 30 - tdcOffset)) {
      const frame = fast();
      transceiver.setLoopDelay(delay);
      await rig.send(frame);
      const expected = { TDCV: delay + tdcOffset, heard: [frame], errors: [] };
      await rig.check(`a loop delay of ${delay} cycles`, expected);
    }

    await rig.restart({ timing: UNCOMPENSATED, mode: { DAR: 1 } });
    for (const delay of [7, 8]) {
      transceiver.setLoopDelay(delay);
      await rig.send(fast());
      const errors = delay < 8 ? [] : (['F_BERR'] as const);
      await rig.check(`a loop delay of ${delay} cycles without TDC`, { TDCV: 0, errors });
    }
  },
};

const saturation: Scenario = {
  name: 'tdc-saturation',
  claim: 'TDCOFF works from 0 to 63, and the secondary sample point stops at 127 cycles',
  async run(context) {
    const slow = {
      nominal: { prescaler: 2, tseg1: 69, tseg2: 10, sjw: 10 },
      data: { prescaler: 2, tseg1: 31, tseg2: 8, sjw: 8 },
    };
    const rig = await Rig.start(context, CLOCKS);
    const transceiver = new Transceiver(rig.bench);
    for (const [tdcOffset, delay, TDCV] of [
      [0, 2, 2],
      [63, 63, 126],
      [63, 64, 127],
      [63, 65, 127],
      [40, 100, 127],
    ]) {
      const frame = rig.frame({ brs: true, extended: false, maxLength: 2 });
      transceiver.setLoopDelay(delay);
      await rig.restart({ timing: { ...slow, tdcOffset } });
      await rig.send(frame);
      const what = `TDCOFF ${tdcOffset} and a loop delay of ${delay} cycles`;
      await rig.check(what, { TDCV, heard: [frame], errors: [] });
    }
  },
};

const lateEdge: Scenario = {
  name: 'tdc-late-edge',
  claim: 'TDCV takes an edge that comes back by the sample point of res, and no later one',
  async run(context) {
    const { sim, random } = context;
    const tdcOffset = random.int(2, 7);
    const timing = { ...UNCOMPENSATED, tdcOffset };
    const rig = await Rig.start(context, { ...CLOCKS, timing, mode: { DAR: 1 } });
    const { period } = rig.bench.canClock.grid;
    const frame = parseFrame('555##155AA');
    const sampleCycle = timing.nominal.tseg1;
    for (const delay of [sampleCycle - 1, sampleCycle, sampleCycle + 1, sampleCycle + 10]) {
      await rig.send(frame);
      await rig.begin(frame);
      await sim.timer(totalCycles(rig.wire(frame, { field: 'res' })) * period);
      rig.bench.tap.force(1, (delay - OWN_DELAY) * period);
      const measured = delay <= sampleCycle ? delay : OWN_DELAY;
      await rig.checkAtEnd(`an edge that is ${delay} cycles late`, { TDCV: measured + tdcOffset });
    }
  },
};

const secondarySamplePoint: Scenario = {
  name: 'tdc-errors',
  claim:
    'A wrong level in the very cycle of the secondary sample point is an F_BERR, in no other ' +
    'cycle, and not once the data phase is over',
  async run(context) {
    const { sim, random } = context;
    const tdcOffset = random.int(2, 7);
    const timing = { ...UNCOMPENSATED, tdcOffset };
    const rig = await Rig.start(context, { ...CLOCKS, timing, mode: { DAR: 1 } });
    const transceiver = new Transceiver(rig.bench);
    const { period } = rig.bench.canClock.grid;
    const frame = parseFrame('555##155AA');
    const bits = rig.wire(frame);
    const sendWithGlitch = async (delay: number, bit: number, cycle: number, isError: boolean) => {
      transceiver.setLoopDelay(delay);
      await rig.begin(frame);
      await sim.timer((totalCycles(bits.slice(0, bit)) + delay - OWN_DELAY + cycle) * period);
      transceiver.tap.force('invert', period);
      await rig.checkAtEnd(`cycle ${cycle} of bit ${bit} inverted, with a loop delay of ${delay}`, {
        errors: isError ? ['F_BERR'] : [],
        flags: [isError ? 'ERROR' : 'TXOK'],
      });
    };
    const dataBit = findBit(bits, { field: 'data', index: random.int(0, 15) });
    for (const cycle of sweep(random, 0, 9)) {
      await sendWithGlitch(random.int(OWN_DELAY, 22), dataBit, cycle, cycle === tdcOffset);
    }
    await sendWithGlitch(20, findBit(bits, { field: 'esi' }), tdcOffset, true);
    await sendWithGlitch(20, findBit(bits, { field: 'crc', stuff: 'fixed' }), tdcOffset, true);

    // The data phase ends with the sample of the delimiter, in cycle 17 from the last CRC bit on.
    const last = findBit(bits, { field: 'crc', index: 16 });
    await sendWithGlitch(16 - tdcOffset, last, tdcOffset, true);
    await sendWithGlitch(17 - tdcOffset, last, tdcOffset, false);
  },
};

const twoCores: Scenario = {
  name: 'tdc-two-cores',
  claim:
    'Two cores exchange 64-byte frames at 1 and 8 Mbit/s with a loop delay above one data bit, ' +
    'and fail to with TDC off',
  cores: 2,
  async run({ createBench, random, expect }) {
    // With the core's own 25 ns that makes 165 ns, or 13 cycles; a data bit has 125 ns.
    const options = { ...CLOCKS, transceiver: { txDelay: ns(70), rxDelay: ns(70) } };
    const cores = [await createBench(options), await createBench(options)];
    const sendBothWays = async (timing: BitTiming) => {
      for (const { driver } of cores) await driver.stop();
      await Promise.all(cores.map((core) => core.start({ timing, mode: { DAR: 1 } })));
      const results = [];
      for (const [sender, receiver] of [cores, cores.toReversed()]) {
        const frame = randomFrame(random, { brs: true, dlc: 15 });
        await sender.driver.send(frame);
        await sender.bits(20);
        await sender.settle();
        const received = (await receiver.driver.receiveAll()).map((stored) => stored.frame.data);
        const errors = await sender.driver.takeErrors();
        const { TDCV } = await sender.driver.read(REG.SR);
        await receiver.driver.takeErrors();
        results.push({ sent: frame.data, outcome: { received, errors, TDCV } });
      }
      return results;
    };
    for (const { sent, outcome } of await sendBothWays({ ...UNCOMPENSATED, tdcOffset: 8 })) {
      expect('with TDC', outcome, { received: [sent], errors: [], TDCV: 21 });
    }
    for (const { outcome } of await sendBothWays(UNCOMPENSATED)) {
      expect('without TDC', outcome, { received: [], errors: ['F_BERR'], TDCV: 0 });
    }
  },
};

export const TDC_SCENARIOS = [loopDelays, saturation, lateEdge, secondarySamplePoint, twoCores];
