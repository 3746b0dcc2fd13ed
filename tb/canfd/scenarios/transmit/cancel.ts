import { describePosition } from '../../../../model/can/index.js';
import { bufferMask } from '../../driver.js';
import type { Scenario } from '../../scenario.js';
import { sweep } from '../../sweep.js';
import { STATUS } from '../rig/observed.js';
import { enterBusOff, enterException } from '../rig/provoke.js';
import { Rig } from '../rig/rig.js';
import { findBit, totalCycles } from '../rig/wire.js';
import { enableServedFlags, loadAll, takeEventTypes } from './batch.js';

const SERVED = ['TXRRS', 'TXCRS'] as const;

const onTheBus: Scenario = {
  name: 'tx-cancel-on-the-bus',
  claim:
    'A cancel in any bit of a frame waits for its end; the frame still gives TXOK and an event',
  async run(context) {
    const rig = await Rig.start(context);
    const { bench, driver } = rig;
    await enableServedFlags(rig);
    const frame = rig.frame({ extended: false, brs: true, dlc: 1 });
    const bits = rig.wire(frame);
    for (const bit of sweep(context.random, 0, findBit(bits, { field: 'eof', index: 1 }))) {
      const what = `a cancel in ${describePosition(bits[bit])}`;
      const buffer = await rig.begin(frame, { marker: bit });
      await bench.canClock.cycles(totalCycles(bits.slice(0, bit)));
      await driver.cancel(buffer);
      await rig.check(`just after ${what}`, { TCR: bufferMask(buffer), TRR: bufferMask(buffer) });
      await rig.checkAtEnd(what, { heard: [frame], flags: ['TXOK', ...SERVED], TRR: 0, TCR: 0 });
      context.expect(`the event type after ${what}`, await takeEventTypes(rig), [1]);
    }
  },
};

const failedAttempt: Scenario = {
  name: 'tx-cancel-failed-attempt',
  claim: 'A cancelled frame that loses arbitration or meets an error is not tried again',
  async run(context) {
    const rig = await Rig.start(context);
    const { bench, driver } = rig;
    await enableServedFlags(rig);
    const gone = { heard: [], TRR: 0, TCR: 0 };
    const own = rig.frame({ id: 0x2ab, extended: false });
    const rival = rig.frame({ id: 0x2aa, extended: false, remote: false, brs: false, dlc: 8 });
    // The core loses in the twelfth bit.
    for (const bit of [...sweep(context.random, 0, 16), 50]) {
      const { buffer } = await rig.contend(own, rival, { marker: bit });
      await bench.bits(bit);
      await driver.cancel(buffer);
      await rig.checkAtEnd(`a cancel in bit ${bit} of a lost arbitration`, {
        ...gone,
        stored: [rival],
        flags: ['ARBLST', 'RXOK', ...SERVED],
      });
    }
    // The bus stays dominant after the error, so that no retry can start before the cancel counts.
    for (const bit of sweep(context.random, 12, 24)) {
      rig.inject({ at: { wireBit: 16 }, force: 0, bits: 24 });
      const buffer = await rig.begin(own, { marker: bit });
      await bench.bits(bit);
      await driver.cancel(buffer);
      await rig.checkAtEnd(`a cancel in bit ${bit}, around an error`, {
        ...gone,
        flags: ['ERROR', ...SERVED],
      });
      await rig.restart();
    }
    context.expect('the events of cancelled frames', await takeEventTypes(rig), []);
  },
};

const waiting: Scenario = {
  name: 'tx-cancel-waiting',
  claim:
    'Cancels of waiting buffers act at once and on those alone; one without a request is ignored',
  async run(context) {
    const rig = await Rig.start(context);
    const { driver } = rig;
    await enableServedFlags(rig);
    await driver.cancel(...rig.buffers());
    await rig.check('cancels without requests', { TCR: 0 });
    await rig.crossing();
    await rig.check('cancels without requests', { flags: [] });

    for (let round = 0; round < 4; round++) {
      const frames = rig
        .buffers()
        .map((_, id) => rig.frame({ id, extended: false, brs: false, dlc: id === 0 ? 8 : 0 }));
      const buffers = await loadAll(rig, frames);
      const isKept = frames.map((_, id) => id > 1 && context.random.chance(0.3));
      const kept = buffers.filter((_, index) => isKept[index]);
      await Promise.all([driver.request(...buffers), rig.dominantEdge()]);
      await driver.cancel(...buffers.filter((_, index) => !isKept[index]));
      await rig.crossing();
      await rig.check('while the first frame is on the bus', {
        TRR: bufferMask(buffers[0], ...kept),
        TCR: bufferMask(buffers[0]),
        flags: SERVED,
      });
      await rig.checkAtEnd('the frames that were left', {
        heard: frames.filter((_, index) => index === 0 || isKept[index]),
        flags: ['TXOK', ...SERVED],
      });
    }
  },
};

const offTheBus: Scenario = {
  name: 'tx-cancel-off-the-bus',
  claim: 'Cancels complete in Configuration mode, in a protocol exception and in bus-off',
  async run(context) {
    const rig = await Rig.start(context);
    const { driver } = rig;
    await enableServedFlags(rig);
    const cancelOneOfTwo = async (SR: number, resume: () => Promise<unknown>) => {
      const frames = [rig.frame({ id: 1 }), rig.frame({ id: [0x100, 0x7ff], extended: false })];
      const [dropped, kept] = await loadAll(rig, frames);
      await driver.request(dropped, kept);
      await rig.crossing();
      await rig.observe('flags');
      await driver.cancel(dropped);
      await rig.crossing();
      await rig.check('a cancel', { SR, TRR: bufferMask(kept), TCR: 0, flags: SERVED });
      await resume();
      await rig.checkAtEnd('back on the bus', { heard: [frames[1]], TRR: 0 });
    };
    await driver.stop();
    await cancelOneOfTwo(STATUS.configuration, () => rig.enable());

    const hold = await enterException(rig);
    await cancelOneOfTwo(STATUS.exception, async () => hold.release());

    await driver.cancel(await enterBusOff(rig));
    await rig.crossing();
    await rig.check('a cancel of the frame that caused bus-off', { TRR: 0, SR: STATUS.busOff });
    await cancelOneOfTwo(STATUS.busOff, () => rig.restart());

    const buffer = await rig.begin(rig.frame());
    await driver.cancel(buffer);
    await driver.stop();
    await rig.crossing();
    await rig.check('a cancel that CEN = 0 overtook', { TRR: 0, TCR: 0 });
  },
};

export const CANCEL_SCENARIOS = [onTheBus, failedAttempt, waiting, offTheBus];
