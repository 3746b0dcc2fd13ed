import type { Frame } from '../../../../model/can/index.js';
import { AREA, addressOf } from '../../../../model/canfd/memory-map.js';
import { REG } from '../../../../model/canfd/registers.js';
import { BusError } from '../../../agents/bus-errors.js';
import { AXI_LITE } from '../../needs.js';
import type { Scenario } from '../../scenario.js';
import { sweep } from '../../sweep.js';
import { STATUS } from '../rig/observed.js';
import {
  enterBusOff,
  enterException,
  JAMMED_FRAME,
  raiseRec,
  STUFF_ERROR,
} from '../rig/provoke.js';
import { Rig, SHORT_BITS } from '../rig/rig.js';
import { totalCycles } from '../rig/wire.js';
import { enableServedFlags, takeEvents } from '../transmit/batch.js';
import { race, shortFrame, startRaceRig } from '../transmit/race.js';

interface Stop {
  readonly name: string;
  readonly title: string;
  readonly apply: (rig: Rig) => Promise<void>;
  /** Whether requests, stored frames and events outlive it. */
  readonly keeps: boolean;
}

const HARD_RESET: Stop = {
  name: 'hard',
  title: 'A hard reset',
  apply: ({ bench }) => bench.hardReset(),
  keeps: false,
};

const STOPS: readonly Stop[] = [
  { name: 'disable', title: 'CEN = 0', apply: ({ driver }) => driver.stop(), keeps: true },
  { name: 'soft', title: 'A soft reset', apply: ({ driver }) => driver.softReset(), keeps: false },
  HARD_RESET,
];

const MOMENTS_PER_FRAME = 12;
/** Host clocks: from before the first step of a store or a success to after its last. */
const RACE_REACH = 14;

async function stopNow(rig: Rig, stop: Stop, what: string): Promise<void> {
  await stop.apply(rig);
  await rig.bench.sim.settled();
  rig.partner.stop();
  rig.expect(`can_phy_tx after the stop ${what}`, rig.bench.dut.can_phy_tx.value, 1);
  await rig.check(`the stop ${what}`, {
    SR: STATUS.configuration,
    TEC: 0,
    REC: 0,
    errors: [],
    ...(stop.keeps ? {} : { TRR: 0, MSR: 0, flags: [], stored: [] }),
  });
}

/** Starts again, and expects the pending frame, if it has survived, and then normal traffic. */
async function expectWorking(rig: Rig, stop: Stop, what: string, pending?: Frame): Promise<void> {
  await rig.join();
  await rig.checkAtEnd(`the restart after the stop ${what}`, {
    heard: stop.keeps && pending ? [pending] : [],
    stored: [],
    SR: STATUS.normal,
    TRR: 0,
  });
  await rig.exchange(`traffic after the stop ${what}`, shortFrame(rig), shortFrame(rig));
}

async function stopAndRestart(rig: Rig, stop: Stop, what: string, pending?: Frame): Promise<void> {
  await stopNow(rig, stop, what);
  await rig.bench.readAllRegisters();
  await expectWorking(rig, stop, what, pending);
}

const inFrames = (stop: Stop): Scenario => ({
  name: `reset-${stop.name}-in-frames`,
  claim: `${stop.title} anywhere in a frame or an error frame, in either role, leaves a working core`,
  async run(context) {
    const { random } = context;
    const rig = await Rig.start(context);
    const { canClock } = rig.bench;
    const frame = rig.frame({ brs: true, dlc: 4 });
    const lastCycle = totalCycles(rig.wire(frame, { field: 'eof', index: 1 }));
    for (const cycle of sweep(random, 0, lastCycle, MOMENTS_PER_FRAME)) {
      // With DAR too, an attempt that is cut short has not used up its request.
      await rig.restart({ mode: { DAR: random.int(0, 1) } });
      await rig.begin(frame);
      await canClock.cycles(cycle);
      await stopAndRestart(rig, stop, `in cycle ${cycle} of the core's frame`, frame);

      void rig.partner.send(frame);
      await canClock.cycles(cycle);
      await stopAndRestart(rig, stop, `in cycle ${cycle} of another's frame`);
    }
    await rig.restart({ mode: {} });
    for (const cycle of sweep(random, 0, 130, MOMENTS_PER_FRAME / 2)) {
      const fault = rig.inject({ at: { field: 'crc-delimiter' } });
      await rig.request(frame);
      await fault.done();
      await canClock.cycles(cycle);
      await stopAndRestart(rig, stop, `in cycle ${cycle} of a transmitter's error frame`, frame);

      await rig.play(STUFF_ERROR);
      await canClock.cycles(cycle);
      await stopAndRestart(rig, stop, `in cycle ${cycle} of a receiver's error frame`);
    }
  },
});

const inStates = (stop: Stop): Scenario => ({
  name: `reset-${stop.name}-in-states`,
  claim: `${stop.title} ends bus-off, recovery and every other state, and leaves a working core`,
  async run(context) {
    const rig = await Rig.start(context);
    const { bench, driver } = rig;
    const stopIn = async (state: keyof typeof STATUS, pending?: Frame) => {
      await enableServedFlags(rig);
      await rig.crossing();
      await rig.check(`the state ${state}`, { SR: STATUS[state] });
      await stopAndRestart(rig, stop, `in the state ${state}`, pending);
    };
    await raiseRec(rig, 137);
    await stopIn('passive');

    await enterBusOff(rig);
    await stopIn('busOff', JAMMED_FRAME);

    await enterBusOff(rig);
    await driver.write(REG.MSR, { SBR: 1 });
    await bench.bits(context.random.int(0, 200));
    await stopIn('recovering', JAMMED_FRAME);

    await driver.write(REG.MSR, { SLEEP: 1 });
    await stopIn('sleep');

    const hold = await enterException(rig);
    await stopNow(rig, stop, 'in a protocol exception');
    hold.release();
    await expectWorking(rig, stop, 'in a protocol exception');

    for (const mode of [{}, { LBACK: 1 }, { SNOOP: 1 }]) {
      await driver.stop();
      await bench.configure({ mode });
      await driver.write(REG.SRR, { CEN: 1 });
      await bench.bits(context.random.int(0, 14));
      await stopAndRestart(rig, stop, 'around the end of bus integration');
    }
  },
});

const atStore = (stop: Stop): Scenario => ({
  name: `reset-${stop.name}-at-store`,
  claim: `${stop.title} in any cycle around a store leaves no part of a frame to be received`,
  async run(context) {
    const rig = await startRaceRig(context);
    const { bench, driver } = rig;
    const frame = rig.frame({ extended: false, brs: true, dlc: 5 });
    const stopAfter = async (wait: () => Promise<void>) => {
      await rig.restart();
      const played = rig.play(frame);
      await wait();
      const hasShown = bench.dut.ip2bus_intrevent.value === 1;
      await stopNow(rig, stop, 'around a store');
      await played;
      const stored = await rig.observe('stored');
      const isKept = stop.keeps && (hasShown || stored.length > 0);
      const kept = stored.map(({ data }) => data);
      context.expect('the data that is kept', kept, isKept ? [frame.data] : []);
      // After a reset, every frame goes to the first element.
      for (let word = 0; word < 4; word++) {
        await driver.host.read32(addressOf(AREA.RX_FIFO_0, 0, word));
      }
      await expectWorking(rig, stop, 'around a store');
      return hasShown;
    };
    await race(rig, 'the stop', stopAfter, RACE_REACH);
  },
});

const atSuccess = (stop: Stop): Scenario => ({
  name: `reset-${stop.name}-at-success`,
  claim: `${stop.title} in any cycle around a TX success never parts the event from the request`,
  async run(context) {
    const rig = await startRaceRig(context);
    const frame = shortFrame(rig);
    const [buffer] = rig.buffers(1);
    const stopAfter = async (wait: () => Promise<void>) => {
      await rig.restart();
      await rig.begin(frame, { buffer, marker: 0x5a });
      await wait();
      const hasShown = rig.bench.dut.ip2bus_intrevent.value === 1;
      await stopNow(rig, stop, 'around a success');
      const isPending = (await rig.observe('TRR')) !== 0;
      if (hasShown) context.expect('a request that is pending after TXOK', isPending, false);
      await expectWorking(rig, stop, 'around a success', isPending ? frame : undefined);
      const markers = (await takeEvents(rig)).map(({ MM }) => MM);
      context.expect('the events of the one request', markers, stop.keeps ? [0x5a] : []);
      return hasShown;
    };
    await race(rig, 'the stop', stopAfter, RACE_REACH);
  },
});

const inTransfers: Scenario = {
  name: 'reset-hard-in-transfers',
  claim: 'A hard reset in any cycle of a host access leaves a working port and core',
  async run(context) {
    const rig = await Rig.start(context, { stall: 0 });
    const { bench, driver } = rig;
    const word = addressOf(AREA.TX_BUFFER, 0, 17);
    const outcomes = new Set<string>();
    for (const [what, access] of [
      ['a register write', () => driver.writeWord(REG.IETRS, 1)],
      ['a register read', () => driver.readWord(REG.SR)],
      ['a RAM write', () => driver.host.write32(word, context.random.uint32())],
      ['a RAM read', () => driver.host.read32(word)],
    ] as const) {
      for (const cycles of [1, 2, 3, 4, 5, 6, 24]) {
        const outcome = access().then(
          () => 'answered',
          (error) => (error instanceof BusError ? 'cut short' : Promise.reject(error)),
        );
        await bench.hostClock.cycles(cycles);
        await stopNow(rig, HARD_RESET, `${cycles} clocks into ${what}`);
        outcomes.add(await outcome);
        await driver.host.read32(word);
        await expectWorking(rig, HARD_RESET, `in ${what}`);
      }
    }
    context.expect('the ends of the accesses', outcomes, new Set(['answered', 'cut short']));
  },
};

const shortReset: Scenario = {
  name: 'reset-hard-short',
  claim: 'A hard reset that no edge of a slow host clock sees still resets all, inside a frame too',
  async run(context) {
    const timing = {
      ...SHORT_BITS,
      nominal: { ...SHORT_BITS.nominal, prescaler: 8 },
      data: { ...SHORT_BITS.data, prescaler: 8 },
    };
    const rig = await Rig.start(context, { hostClockHz: 8e6, canClockHz: 80e6, timing });
    const { sim, dut, hostClock, canClock, parameters } = rig.bench;
    const pin = parameters.C_EN_APB ? dut.apb_resetn : dut.s_axi_aresetn;
    const betweenEdges: Stop = {
      ...HARD_RESET,
      async apply() {
        await hostClock.cycles(1);
        await sim.timer(canClock.grid.period);
        pin.value = 0;
        await canClock.cycles(3);
        pin.value = 1;
      },
    };
    await rig.send(shortFrame(rig));
    await rig.begin(shortFrame(rig));
    await stopAndRestart(rig, betweenEdges, 'between two edges of the host clock');
  },
};

const release: Scenario = {
  name: 'reset-hard-release',
  claim:
    'The core leaves a hard reset at the second host clock edge after its pin rises, wherever in the cycle that is',
  // APB's setup cycle lasts until then anyway.
  needs: AXI_LITE,
  async run({ createBench, sim, expect }) {
    const { dut, driver, hostClock } = await createBench({ stall: 0 });
    const { grid } = hostClock;
    const clocksToRead = async (): Promise<number> => {
      const first = grid.riseAfter(sim.now);
      await driver.readWord(REG.SR);
      return grid.riseAfter(sim.now) - first;
    };
    await hostClock.cycles(4);
    const usual = await clocksToRead();
    for (const share of [0.1, 0.5, 0.9]) {
      await sim.settled();
      dut.s_axi_aresetn.value = 0;
      await hostClock.cycles(4);
      await sim.timer(share * grid.period);
      dut.s_axi_aresetn.value = 1;
      expect(
        'the clocks that a read waits for the end of reset',
        (await clocksToRead()) - usual,
        2,
      );
    }
  },
};

export const RESET_SCENARIOS = [
  ...[inFrames, inStates, atStore, atSuccess].flatMap((make) => STOPS.map(make)),
  inTransfers,
  shortReset,
  release,
];
