// How to set each flag of ISR. RXMNF is missing: it cannot occur within the limits on the clocks.
import { parseFrame } from '../../../../model/can/index.js';
import { AREA } from '../../../../model/canfd/memory-map.js';
import { type InterruptFlag, REG } from '../../../../model/canfd/registers.js';
import { ACCEPT_ALL, type ModeBits } from '../../driver.js';
import { FIFO_1, FIFO_MODE, MAILBOX_MODE } from '../../needs.js';
import type { Need } from '../../scenario.js';
import { WRAP_CYCLES } from '../../scoreboard/timestamps.js';
import { type Rig, SLOW_BITS, times } from '../rig/rig.js';

export interface Cause {
  /** Completes "The flag sets when ...". */
  readonly when: string;
  readonly needs?: Need;
  /** CEN = 0 clears it, unless this is false. */
  readonly disableClears?: false;
  /** Starts from the reset state, and ends on a quiet bus. */
  provoke(rig: Rig): Promise<unknown>;
  /** Ends the condition of a level flag. */
  relieve?(rig: Rig): Promise<unknown>;
}

/** The fourth data bit is recessive. */
const FRAME = parseFrame('123#11');

async function receive(rig: Rig, frames: number, filters = [ACCEPT_ALL]): Promise<void> {
  await rig.bench.start({ filters });
  await rig.deliver(...times(frames, () => '123#'));
}

async function receiveInFifo1(rig: Rig, frames: number): Promise<void> {
  await rig.driver.write(REG.WMR, { RXFP: 0, RXFWM_1: 1 });
  await receive(rig, frames, [{ id: ~0, mask: ~0 }, ACCEPT_ALL]);
}

async function send({ bench, driver }: Rig, frames: number): Promise<void> {
  await bench.start();
  for (let marker = 0; marker < frames; marker++) await driver.send(FRAME, { marker });
}

async function goBusOff({ bench, driver }: Rig, mode: ModeBits): Promise<void> {
  await bench.start({ mode });
  const fault = bench.injector().arm({ at: { field: 'data', index: 3 }, force: 0, frames: 32 });
  await driver.queue(FRAME);
  await fault.done();
}

async function sleep({ bench, driver }: Rig): Promise<void> {
  await bench.start();
  await driver.write(REG.MSR, { SLEEP: 1 });
  await driver.poll(REG.SR, ({ SLEEP }) => SLEEP === 1);
}

export const CAUSES: Record<Exclude<InterruptFlag, 'RXMNF'>, Cause> = {
  ARBLST: {
    when: 'the core loses arbitration',
    async provoke({ bench, driver, partner }) {
      await bench.start();
      // Both wait for the end of the first frame, and so start together.
      const frames = [partner.send('001#'), partner.send('002#')];
      await bench.bits(5);
      await Promise.all([driver.send(FRAME), ...frames]);
    },
  },
  TXOK: { when: 'a frame is sent', provoke: (rig) => send(rig, 1) },
  PEE: {
    when: 'an FD frame has a recessive res bit',
    async provoke({ bench, deliver }) {
      await bench.start();
      bench.injector().arm({ at: { field: 'res' }, force: 1 });
      await deliver('123##011');
    },
  },
  BSFRD: {
    when: 'recovery from bus-off completes',
    async provoke(rig) {
      await goBusOff(rig, { ABR: 1 });
      await rig.bench.bits(127 * 11);
      await rig.host.expect(REG.ISR, 0, REG.ISR.fields.BSFRD.mask);
      await rig.driver.served();
    },
  },
  RXOK: { when: 'a frame is stored', provoke: (rig) => receive(rig, 1) },
  TSCNT_OFLW: {
    when: 'the timestamp counter wraps',
    async provoke({ bench }) {
      await bench.start({ timing: SLOW_BITS });
      await bench.canClock.cycles(WRAP_CYCLES);
    },
  },
  RXFOFLW: {
    when: 'a frame finds FIFO 0 full',
    needs: FIFO_MODE,
    provoke: (rig) => receive(rig, AREA.RX_FIFO_0.count(rig.parameters) + 1),
  },
  ERROR: {
    when: 'the core detects an error',
    async provoke({ bench, deliver }) {
      await bench.start();
      bench.injector().arm({ at: { field: 'crc-delimiter' }, force: 0 });
      await deliver(FRAME);
    },
  },
  BSOFF: {
    when: 'the core goes bus-off',
    provoke: (rig) => goBusOff(rig, {}),
  },
  SLP: { when: 'the core enters Sleep mode', provoke: sleep },
  WKUP: {
    when: 'a frame ends Sleep mode',
    provoke: (rig) => sleep(rig).then(() => rig.deliver(FRAME)),
  },
  RXFWMFLL: {
    when: 'FIFO 0 is above its watermark',
    needs: FIFO_MODE,
    disableClears: false,
    provoke: (rig) => rig.driver.write(REG.WMR, { RXFWM: 1 }).then(() => receive(rig, 2)),
    relieve: ({ driver }) => driver.receive(),
  },
  TXRRS: {
    when: 'an enabled request is served',
    disableClears: false,
    provoke: (rig) => rig.driver.write(REG.IETRS, { ERRS: 1 }).then(() => send(rig, 1)),
  },
  TXCRS: {
    when: 'an enabled cancel is served',
    disableClears: false,
    async provoke({ bench, driver }) {
      await driver.write(REG.IETCS, { ECRS: 1 });
      await driver.cancel(await driver.queue(FRAME));
      await driver.served();
      await bench.start();
    },
  },
  RXFOFLW_1: {
    when: 'a frame finds FIFO 1 full',
    needs: FIFO_1,
    provoke: (rig) => receiveInFifo1(rig, AREA.RX_FIFO_1.count(rig.parameters) + 1),
  },
  RXBFL: {
    when: 'an enabled mailbox becomes Full',
    needs: MAILBOX_MODE,
    disableClears: false,
    provoke: (rig) => rig.driver.write(REG.IERBF0, { ERBF: 1 }).then(() => receive(rig, 1)),
  },
  RXFWMFLL_1: {
    when: 'FIFO 1 is above its watermark',
    needs: FIFO_1,
    disableClears: false,
    provoke: (rig) => receiveInFifo1(rig, 2),
    relieve: ({ driver }) => driver.receive(),
  },
  RXBOFLW: {
    when: 'a frame matches only Full mailboxes',
    needs: MAILBOX_MODE,
    provoke: (rig) => receive(rig, 2),
  },
  TXEOFLW: {
    when: 'a TX event finds its FIFO full',
    provoke: (rig) => send(rig, 33),
  },
  TXEWMFLL: {
    when: 'the TX event FIFO is above its watermark',
    disableClears: false,
    provoke: (rig) => rig.driver.write(REG.TXE_WMR, { TXE_FWM: 1 }).then(() => send(rig, 2)),
    relieve: ({ driver }) => driver.takeEvent(),
  },
};
