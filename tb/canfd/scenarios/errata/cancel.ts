// A published bug in cancelling a frame.
import { encodeFrame, type Frame, formatFrame } from '../../../../model/can/index.js';
import { REG } from '../../../../model/canfd/registers.js';
import { type CanMonitor, randomFrame } from '../../../agents/can/index.js';
import { ms } from '../../../sim/index.js';
import type { Scenario } from '../../scenario.js';
import { Rig } from '../rig/rig.js';
import { INTERMISSION_BITS, SHORT_FRAME, SHORT_FRAME_BITS } from '../rig/wire.js';

/** SOF through the DLC of a base FD frame, with the most stuff bits. */
const HEADER_BITS = 26;
/** An attempt that fails at res, its error frame and the intermission, at their longest. */
const FAILED_ATTEMPT_BITS = 42;

/** Resolves at the sample point of a bit, counted from the next SOF, or at the end of a good frame. */
function sampleOf({ sim }: Rig, monitor: CanMonitor, wireBit: number): Promise<void> {
  let sampled = 0;
  return sim.wait(`bit ${wireBit} on the CAN bus`, (resolve) => {
    const subscription = monitor.onBit(({ position, next }) => {
      if (sampled === 0 && position.field !== 'sof') return;
      const isLast = position.field === 'eof' && next.position.field === 'intermission';
      if (sampled++ < wireBit && !isLast) return;
      subscription.cancel();
      resolve();
    });
  });
}

/** The same header, and the opposite of every data bit. */
function inverted(frame: Frame): Frame {
  return { ...frame, data: frame.data.map((byte) => ~byte) };
}

export const cancelAndRefill: Scenario = {
  name: 'errata-cancel-and-refill',
  claim:
    'Cancelled at any bit of a first or a repeated attempt and refilled at once, ' +
    'a buffer reports what the bus carried and never mixes its frames',
  timeout: ms(200),
  async run(context) {
    const rig = await Rig.startInLockstep(context, { filters: [] });
    const { bench, driver, partner, expect, random, sim } = rig;
    const [monitor, injector] = [bench.monitor(), bench.injector()];
    const [buffer] = rig.buffers();
    const outcomes = new Set<string>();
    let frame: Frame;
    await driver.writeWord(REG.IETRS, 2 ** buffer);
    await driver.enableInterrupts('TXRRS');

    const inAttempt = async (bit: number): Promise<void> => {
      await driver.request(buffer);
      await sampleOf(rig, monitor, bit);
    };
    // Behind another frame, the request is old and its SOF is known ahead.
    const beforeAttempt = async (bits: number): Promise<void> => {
      sim.spawn('the frame ahead', () => partner.send(SHORT_FRAME));
      const start = (await rig.nextSof()) + (SHORT_FRAME_BITS + INTERMISSION_BITS) * bench.bitTime;
      await bench.bits(2);
      await driver.request(buffer);
      await rig.until(start - bits * bench.bitTime);
    };

    const cancelAfter = async (moment: () => Promise<void>, isRepeated: boolean) => {
      if (isRepeated) injector.arm({ at: { field: 'res' } });
      await moment();
      await driver.cancel(buffer);
      await bench.interrupt();
      const old = formatFrame(frame);
      frame = inverted(frame);
      await driver.load(buffer, frame);

      await partner.idle();
      const { TXOK } = await driver.takeInterrupts();
      await rig.check(`the frames on the bus, with TXOK = ${TXOK}`, { heard: TXOK ? [old] : [] });
      expect('the errors', await driver.takeErrors(), isRepeated ? ['BERR'] : []);
      outcomes.add(`${isRepeated ? 'repeated' : 'first'} attempt ${TXOK ? 'sent' : 'withheld'}`);
      if ((await driver.read(REG.ECR)).TEC >= 96) await rig.rejoin();
    };

    // The longest frame is cancelled up to its data field; one of 12 bytes, up to its end.
    for (const dlc of [15, 9]) {
      frame = randomFrame(random, { brs: true, extended: false, dlc });
      await driver.load(buffer, frame);
      for (let bits = 0; bits * bench.bitTime <= bench.scoreboard.windows.request; bits++) {
        await cancelAfter(() => beforeAttempt(bits), false);
      }
      for (const isRepeated of [false, true]) {
        const before = isRepeated ? FAILED_ATTEMPT_BITS : 0;
        const length = Math.max(...[frame, inverted(frame)].map((f) => encodeFrame(f).length));
        for (let bit = 0; bit < before + (dlc === 15 ? HEADER_BITS : length); bit++) {
          await cancelAfter(() => inAttempt(bit), isRepeated);
        }
      }
    }
    expect('the outcomes', [...outcomes].sort(), [
      'first attempt sent',
      'first attempt withheld',
      'repeated attempt sent',
      'repeated attempt withheld',
    ]);
  },
};
