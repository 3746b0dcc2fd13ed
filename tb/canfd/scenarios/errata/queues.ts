// Published bugs in the queues between the bus and the host.
import {
  encodeFrame,
  type Frame,
  formatFrame,
  makeFrame,
  type WireBit,
} from '../../../../model/can/index.js';
import { hasFifo1, hasFifos, mailboxCount } from '../../../../model/canfd/parameters.js';
import { REG } from '../../../../model/canfd/registers.js';
import { randomFrame } from '../../../agents/can/index.js';
import { ACCEPT_ALL } from '../../driver.js';
import type { Scenario } from '../../scenario.js';
import { Rig, times } from '../rig/rig.js';
import { takeEvents } from '../transmit/batch.js';

const countBits = (word: number): number => word.toString(2).replaceAll('0', '').length;

/** Requests frames from the first buffers, which go out in order, each with its index as marker. */
async function queueMarked({ driver }: Rig, count: number): Promise<void> {
  const buffers = Array.from({ length: count }, (_, buffer) => buffer);
  for (const marker of buffers) await driver.load(marker, makeFrame({ id: marker }), { marker });
  await driver.request(...buffers);
}

const takeMarkers = async (rig: Rig) => (await takeEvents(rig)).map(({ MM }) => MM);

export const lateTxInterrupt: Scenario = {
  name: 'errata-late-tx-interrupt',
  claim: 'A host that serves TXOK several frames late can still tell which frames have been sent',
  async run(context) {
    const rig = await Rig.startInLockstep(context);
    const { bench, driver, partner, expect } = rig;
    await driver.enableInterrupts('TXOK');
    for (let sent = 1; sent < 8; sent++) {
      await queueMarked(rig, 8);
      for (let frame = 0; frame < sent; frame++) await partner.nextFrame();
      partner.acknowledge = false;
      await bench.settle();

      expect('TXOK', (await driver.takeInterrupts()).TXOK, 1);
      expect('TRR', await driver.readWord(REG.TRR), 0xff & (0xff << sent));
      expect('the markers of the events', await takeMarkers(rig), [...Array(sent).keys()]);
      await driver.writeWord(REG.TCR, 0xff);
      await driver.served();
      expect('TXOK, with nothing more sent', (await driver.takeInterrupts()).TXOK, 0);
      partner.acknowledge = true;
      await rig.rejoin();
    }
  },
};

export const txAccounting: Scenario = {
  name: 'errata-tx-accounting',
  claim:
    'TRR, the event level, its watermark flag and TXOK agree, in whichever clock they are read',
  async run(context) {
    const [frames, watermark] = [3, 1];
    const rig = await Rig.startInLockstep(context);
    const { bench, driver, expect } = rig;
    await driver.stop();
    await driver.write(REG.TXE_WMR, { TXE_FWM: watermark });
    await driver.enableInterrupts('TXEWMFLL');
    const look = async () => ({
      ...(await driver.read(REG.ISR)),
      sent: frames - countBits(await driver.readWord(REG.TRR)),
      level: (await driver.read(REG.TXE_FSR)).TXE_FL,
    });
    const cyclesPerLook = await rig.cyclesOf(look);

    for (let phase = 0; phase < cyclesPerLook; phase++) {
      await rig.rejoin();
      await queueMarked(rig, frames);
      await bench.hostClock.cycles(phase);
      for (let before = { sent: 0, level: 0 }; before.level < frames; ) {
        // Each value lies between those that were read before it and after it.
        const now = await look();
        const agrees = (flag: number, limit: number): boolean =>
          flag ? now.sent > limit : before.sent <= limit;
        const seen = `in ${JSON.stringify([before.sent, before.level, now.sent, now.level])}`;
        expect(
          `level and TRR agree ${seen}`,
          before.level <= now.sent && now.sent <= now.level,
          true,
        );
        expect(`TXOK agrees ${seen}`, agrees(now.TXOK, 0), true);
        expect(`TXEWMFLL agrees ${seen}`, agrees(now.TXEWMFLL, watermark), true);
        before = now;
      }
      expect('the markers of the events', await takeMarkers(rig), [0, 1, 2]);
      expect('TXEWMFLL at the end', (await driver.takeInterrupts()).TXEWMFLL, 1);
    }
  },
};

export const rxOverrun: Scenario = {
  name: 'errata-rx-overrun',
  claim:
    'Overrun by 260 frames, the core acknowledges each, reports the loss, keeps what it holds ' +
    'and goes on without a reset',
  async run(context) {
    const rig = await Rig.startInLockstep(context);
    const { bench, driver, partner, expect, parameters } = rig;

    const overrun = async (capacity: number, flag: 'RXFOFLW' | 'RXFOFLW_1' | 'RXBOFLW') => {
      const send = async (count: number, maxLength: number): Promise<Frame[]> => {
        const frames = times(count, () => rig.frame({ extended: false, maxLength }));
        for (const frame of frames) expect('attempts', (await partner.send(frame)).attempts, 1);
        await bench.settle();
        return frames;
      };
      const kept = await send(capacity, 4);
      expect(`${flag} when just full`, (await driver.takeInterrupts())[flag], 0);
      // More than any counter of eight bits holds.
      await send(260, 1);
      const flags = await driver.takeInterrupts();
      expect(`${flag} and RXOK after the overrun`, [flags[flag], flags.RXOK], [1, 0]);
      await rig.check('the frames kept', { stored: kept });
      const later = await send(3, 8);
      await rig.check('the frames after the overrun', { stored: later });
      expect('SR', await driver.readWord(REG.SR), 0x98);
    };

    if (hasFifos(parameters)) await overrun(parameters.C_RX_FIFO_0_DEPTH, 'RXFOFLW');
    else await overrun(mailboxCount(parameters), 'RXBOFLW');
    if (!hasFifo1(parameters)) return;
    await driver.stop();
    await driver.write(REG.WMR, { RXFP: 0 });
    await bench.start({ filters: [undefined, ACCEPT_ALL] });
    await overrun(parameters.C_RX_FIFO_1_DEPTH, 'RXFOFLW_1');
  },
};

/** An FD frame's ACK may last two bits, so it takes two to break its delimiter. */
function bitsToBreak(frame: Frame, { field }: WireBit): number {
  return frame.format === 'fd' && field === 'ack-delimiter' ? 2 : 1;
}

export const frameAfterError: Scenario = {
  name: 'errata-frame-after-error',
  claim: 'After a frame broken at any bit, the queue holds the next good frame alone, and intact',
  async run(context) {
    const rig = await Rig.startInLockstep(context, { partner: { retransmit: false } });
    const { bench, partner, expect, random } = rig;
    const injector = bench.injector();
    const victims = [
      randomFrame(random, { format: 'classic', remote: false, extended: true, dlc: 5 }),
      randomFrame(random, { brs: true, extended: false, dlc: 9 }),
    ];
    for (const victim of victims) {
      // A frame is valid whatever its last bit is.
      for (const [wireBit, bit] of encodeFrame(victim).slice(0, -1).entries()) {
        if (partner.status.tec >= 96) await rig.rejoin();
        const fault = injector.arm({ at: { wireBit }, bits: bitsToBreak(victim, bit) });
        const [{ result }] = await Promise.all([partner.send(victim), fault.done()]);
        const what = `${formatFrame(victim)} broken at bit ${wireBit}`;
        expect(`${what} is sent`, result === 'sent', false);
        await partner.idle();

        const good = randomFrame(random, { remote: false, extended: false, dlc: random.int(1, 6) });
        await rig.deliver(good);
        await rig.check(`the queue after ${what}`, { stored: [good] });
      }
    }
  },
};

export const loopbackFrameCutShort: Scenario = {
  name: 'errata-loopback-frame-cut-short',
  claim:
    'In Loopback, which no bus error reaches, a frame cut off at any bit leaves no trace in the queue',
  async run(context) {
    // A faster host leaves the scoreboard fewer moments at which a frame may have started.
    const rig = await Rig.startInLockstep(context, {
      bench: { hostClockHz: 40e6 },
      mode: { LBACK: 1 },
    });
    const { driver, expect, random } = rig;
    rig.partner.stop();
    const victim = randomFrame(random, { format: 'fd', brs: false, extended: false, dlc: 2 });
    const length = encodeFrame(victim).length;

    // The pin hides when the frame starts, so the cut moves on until the frame gets through.
    for (let bits = 0, isThrough = false; !isThrough; bits++) {
      const buffer = await driver.queue(victim);
      await rig.playLevels(Array.from({ length: bits }, () => random.pick([0, 1] as const)));
      expect('ESR, with noise on the pin', await driver.readWord(REG.ESR), 0);
      await driver.stop();
      await driver.cancel(buffer);
      await driver.served();
      await driver.start();

      const good = randomFrame(random, { remote: false, extended: false, dlc: random.int(1, 4) });
      await driver.send(good);
      const stored = (await rig.observe('stored')).map(formatFrame);
      isThrough = stored.length > 1 && bits >= length - 2;
      const expected = isThrough ? [victim, good] : [good];
      expect(`the queue after a cut at bit ${bits}`, stored, expected.map(formatFrame));
    }
  },
};
