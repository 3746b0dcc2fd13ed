import { REG } from '../../../../model/canfd/registers.js';
import { bufferMask, flagMask } from '../../driver.js';
import type { Scenario } from '../../scenario.js';
import { sweep } from '../../sweep.js';
import { STUFF_ERROR } from '../rig/provoke.js';
import type { Rig } from '../rig/rig.js';
import { enableServedFlags, loadAll, takeEventTypes } from './batch.js';
import { race, shortFrame, startRaceRig } from './race.js';

const EVENT_SLOTS = 32;

/** Makes an access after `wait`, counted from an SOF that the core sends. */
async function duringOwnFrame(
  rig: Rig,
  buffer: number,
  wait: () => Promise<void>,
  access: () => Promise<void>,
): Promise<void> {
  await Promise.all([rig.driver.request(buffer), rig.dominantEdge()]);
  await wait();
  await access();
  await rig.quiet();
}

/** A stray bit of TCR would soon be served, so the scoreboard must see it at once. */
async function cancelAndRead({ driver }: Rig, buffer: number): Promise<void> {
  await driver.cancel(buffer);
  await driver.readWord(REG.TRR);
  await driver.readWord(REG.TCR);
}

const lateRequest: Scenario = {
  name: 'tx-race-late-request',
  claim:
    'An urgent request in any cycle around SOF goes first or second, and first if it is old enough',
  async run(context) {
    const rig = await startRaceRig(context);
    const { bench, driver } = rig;
    const ahead = shortFrame(rig);
    const frames = [0x010, 0x7e0].map((id) => rig.frame({ id, extended: false, maxLength: 1 }));
    const [urgent, patient] = await loadAll(rig, frames);
    const requestAfter = async (wait: () => Promise<void>) => {
      await rig.restart();
      const played = rig.play(ahead, '111');
      await bench.bits(2);
      await driver.request(patient);
      const requested = wait().then(() => driver.request(urgent));
      const [idleAt, writtenAt] = await Promise.all(
        [played, requested].map((step) => step.then(() => bench.sim.now)),
      );
      await rig.quiet();
      const ids = (await rig.observe('heard')).slice(1).map(({ id }) => id);
      const isYoung = idleAt - writtenAt < bench.scoreboard.windows.request;
      const isLate = isYoung && ids[0] !== 0x010;
      context.expect('the order of the IDs', ids, isLate ? [0x7e0, 0x010] : [0x010, 0x7e0]);
      return isLate;
    };
    await race(rig, 'the urgent request', requestAfter, 12);
  },
};

const cancelAtSof: Scenario = {
  name: 'tx-race-cancel-at-sof',
  claim: 'A cancel in any cycle around SOF gives a whole frame with TXOK, or no frame at all',
  async run(context) {
    const rig = await startRaceRig(context);
    const { bench, driver } = rig;
    await enableServedFlags(rig);
    const [ahead, own] = [shortFrame(rig), rig.frame({ dlc: 8, remote: false, brs: false })];
    const [buffer] = await loadAll(rig, [own]);
    const cancelAfter = async (wait: () => Promise<void>) => {
      await rig.restart();
      const played = rig.play(ahead);
      await bench.bits(2);
      await driver.request(buffer);
      await Promise.all([played, wait().then(() => driver.cancel(buffer))]);
      await rig.quiet();
      // The first pulse is the ACK of the frame ahead.
      const hasStarted = (await rig.observe('pulses')).length > 1;
      await rig.check(`a cancel ${hasStarted ? 'after' : 'before'} SOF`, {
        heard: hasStarted ? [ahead, own] : [ahead],
        flags: ['RXOK', 'TXRRS', 'TXCRS', ...(hasStarted ? (['TXOK'] as const) : [])],
        errors: [],
        TRR: 0,
        TCR: 0,
      });
      return hasStarted;
    };
    await race(rig, 'the cancel', cancelAfter, 20);
  },
};

const requestAtSuccess: Scenario = {
  name: 'tx-race-request',
  claim: 'A TRR write in the cycles of a success loses no other bit, and repeats the frame or not',
  async run(context) {
    const rig = await startRaceRig(context);
    const [own, other] = [shortFrame(rig), rig.frame({ id: 0x7e0, extended: false, dlc: 0 })];
    const buffers = await loadAll(rig, [own, other]);
    await race(rig, 'the request', async (wait) => {
      await rig.restart();
      await duringOwnFrame(rig, buffers[0], wait, () => rig.driver.request(...buffers));
      const ids = (await rig.observe('heard')).map(({ id }) => id);
      const isLate = ids.length > 2;
      context.expect('the IDs sent', ids, isLate ? [own.id, own.id, other.id] : [own.id, other.id]);
      return isLate;
    });
  },
};

const cancelAtSuccess: Scenario = {
  name: 'tx-race-cancel',
  claim: 'A TCR write in the cycles of a success is served or ignored, and never left behind',
  async run(context) {
    const rig = await startRaceRig(context);
    await enableServedFlags(rig);
    const frame = shortFrame(rig);
    const [buffer] = rig.buffers(1);
    await rig.driver.load(buffer, frame, { marker: 0 });
    await race(rig, 'the cancel', async (wait) => {
      await rig.restart();
      await duringOwnFrame(rig, buffer, wait, () => cancelAndRead(rig, buffer));
      const isLate = !(await rig.observe('flags')).includes('TXCRS');
      await rig.check('the frame', { heard: [frame], TRR: 0, TCR: 0 });
      const types = await takeEventTypes(rig);
      context.expect('its event type', types, isLate || types[0] === 3 ? [3] : [1]);
      return isLate;
    });
  },
};

const atFailure: Scenario = {
  name: 'tx-race-failed-attempt',
  claim:
    'No TRR, TCR or ICR write is lost or left behind in the cycles in which DAR gives a frame up',
  async run(context) {
    const rig = await startRaceRig(context, { mode: { DAR: 1 } });
    const { bench, driver } = rig;
    await enableServedFlags(rig);
    const [own, other] = [shortFrame(rig), rig.frame({ id: 0x7e0, extended: false, dlc: 0 })];
    const buffers = await loadAll(rig, [own, other]);
    const duringFailure = async (wait: () => Promise<void>, access: () => Promise<void>) => {
      await rig.restart();
      await driver.enableInterrupts('TXRRS');
      rig.inject({ at: { field: 'dlc' } });
      await duringOwnFrame(rig, buffers[0], wait, access);
    };
    await race(rig, 'the request', async (wait) => {
      await duringFailure(wait, () => driver.request(...buffers));
      const ids = (await rig.observe('heard')).map(({ id }) => id);
      const isLate = ids.length > 1;
      context.expect('the IDs sent', ids, isLate ? [own.id, other.id] : [other.id]);
      return isLate;
    });
    await race(rig, 'the cancel', async (wait) => {
      await duringFailure(wait, () => cancelAndRead(rig, buffers[0]));
      await rig.check('the frame', { heard: [], TRR: 0, TCR: 0 });
      return !(await rig.observe('flags')).includes('TXCRS');
    });
    await race(rig, 'the ICR write', async (wait) => {
      await duringFailure(wait, () => driver.writeWord(REG.ICR, flagMask('TXRRS')));
      return bench.dut.ip2bus_intrevent.value === 0;
    });
  },
};

const requestAtCancel: Scenario = {
  name: 'tx-race-request-at-cancel',
  claim: "A request is kept in whichever cycle of another buffer's cancel it is written",
  async run(context) {
    const rig = await startRaceRig(context);
    const { bench, driver } = rig;
    const { request } = bench.scoreboard.windows;
    await driver.stop();
    let [cancelled] = rig.buffers(1);
    await driver.request(cancelled);
    for (const delay of sweep(
      context.random,
      0,
      Math.ceil(request / bench.hostClock.grid.period),
    )) {
      const next = rig.buffers(2).find((buffer) => buffer !== cancelled) as number;
      const requested = bench.hostClock.cycles(delay).then(() => driver.request(next));
      await Promise.all([driver.cancel(cancelled), requested]);
      await rig.crossing();
      await rig.check(`a request ${delay} clocks after a cancel`, {
        TRR: bufferMask(next),
        TCR: 0,
      });
      cancelled = next;
    }
  },
};

const releaseAtEvent: Scenario = {
  name: 'tx-race-event-release',
  claim: 'A release in the cycles of a new TX event counts, with the FIFO empty, in use or full',
  async run(context) {
    const rig = await startRaceRig(context);
    const { driver } = rig;
    const [buffer] = rig.buffers(1);
    await driver.load(buffer, shortFrame(rig), { marker: 0xa5 });
    const fill = async (level: number) => {
      for (let now = (await driver.read(REG.TXE_FSR)).TXE_FL; now < level; now++) {
        await driver.request(buffer);
        await rig.quiet();
      }
    };
    /** How the fill level and the read index move. */
    const releaseAt = async (level: number, wait: () => Promise<void>) => {
      await fill(level);
      await rig.restart();
      const before = await driver.read(REG.TXE_FSR);
      await duringOwnFrame(rig, buffer, wait, () => driver.write(REG.TXE_FSR, { TXE_IRI: 1 }));
      const after = await driver.read(REG.TXE_FSR);
      return [after.TXE_FL - before.TXE_FL, (after.TXE_RI - before.TXE_RI) & (EVENT_SLOTS - 1)];
    };
    await race(rig, 'the release from an empty FIFO', async (wait) => {
      const moves = await releaseAt(0, wait);
      const isLate = moves[0] === 0;
      context.expect('the steps of TXE_FL and TXE_RI from 0', moves, isLate ? [0, 1] : [1, 0]);
      context.expect('the steps of TXE_FL and TXE_RI from 1', await releaseAt(1, wait), [0, 1]);
      await driver.takeEvent();
      return isLate;
    });
    await race(rig, 'the release from a full FIFO', async (wait) => {
      const moves = await releaseAt(EVENT_SLOTS, wait);
      const isLate = (await rig.observe('flags')).includes('TXEOFLW');
      context.expect('the steps of TXE_FL and TXE_RI from 32', moves, [isLate ? -1 : 0, 1]);
      return isLate;
    });
    context.expect('the types left', new Set(await takeEventTypes(rig)), new Set([3]));
  },
};

const clearAtSuccess: Scenario = {
  name: 'tx-race-clear-flags',
  claim: 'An ICR write in the cycles of a success clears TXOK and TXRRS only once they have shown',
  async run(context) {
    const rig = await startRaceRig(context);
    const { bench, driver } = rig;
    const [buffer] = await loadAll(rig, [shortFrame(rig)]);
    await driver.writeWord(REG.IETRS, bufferMask(buffer));
    const levels = rig.watchLine();
    await race(rig, 'the ICR write', async (wait) => {
      await rig.restart();
      levels.length = 0;
      const clear = () => driver.writeWord(REG.ICR, flagMask('TXOK', 'TXRRS'));
      await duringOwnFrame(rig, buffer, wait, clear);
      context.expect(
        'the interrupts for one success',
        levels.filter((level) => level === 1).length,
        1,
      );
      const isLate = bench.dut.ip2bus_intrevent.value === 0;
      await rig.check('the flags', { flags: isLate ? [] : ['TXOK', 'TXRRS'] });
      return isLate;
    });
  },
};

const clearAtError: Scenario = {
  name: 'tx-race-clear-errors',
  claim: 'An ESR or ICR write in the very cycle in which an error shows does not clear it',
  async run(context) {
    const rig = await startRaceRig(context);
    const { bench, driver } = rig;
    const clearAfter = async (wait: () => Promise<void>, clear: () => Promise<void>) => {
      await rig.restart();
      await Promise.all([rig.play(STUFF_ERROR), wait().then(clear)]);
      await rig.quiet();
    };
    const flagTurn = await race(rig, 'the ICR write', async (wait) => {
      await clearAfter(wait, () => driver.writeWord(REG.ICR, flagMask('ERROR')));
      return bench.dut.ip2bus_intrevent.value === 0;
    });
    const errorTurn = await race(rig, 'the ESR write', async (wait) => {
      await clearAfter(wait, () => driver.write(REG.ESR, { STER: 1 }));
      return (await rig.observe('errors')).length === 0;
    });
    // The interrupt line shows a lost flag. ESR has no such witness, but sets in the same cycle.
    context.expect('the first delay that clears ESR, by that of ISR.ERROR', errorTurn, flagTurn);
  },
};

export const TX_RACE_SCENARIOS = [
  lateRequest,
  cancelAtSof,
  requestAtSuccess,
  cancelAtSuccess,
  atFailure,
  requestAtCancel,
  releaseAtEvent,
  clearAtSuccess,
  clearAtError,
];
