// How to make each interrupt flag set once, at a moment that repeats from run to run.
import { parseFrame } from '../../../../model/can/index.js';
import { type CoreParameters, hasFifo1, hasFifos } from '../../../../model/canfd/parameters.js';
import { type InterruptFlag, REG } from '../../../../model/canfd/registers.js';
import { ACCEPT_ALL, type ModeBits } from '../../driver.js';
import { forceBusOff, strayBit } from '../rig/provoke.js';
import type { Rig } from '../rig/rig.js';
import { levelsBefore, SHORT_FRAME } from '../rig/wire.js';

export interface InterruptSource {
  readonly exists?: (parameters: CoreParameters) => boolean;
  /** Its flag sets again for as long as its condition holds. */
  readonly isLevel?: boolean;
  /** Its event takes a million cycles, so only the clock of the event itself is tried. */
  readonly isSlow?: boolean;
  readonly mode?: ModeBits;
  /** Runs once, with the core on the bus. */
  readonly setUp?: (rig: Rig) => Promise<unknown>;
  /** Runs before each event, and before the restart that makes its time repeat. */
  readonly prepare?: (rig: Rig) => Promise<unknown>;
  /** It leaves the host bus alone near the event. */
  readonly cause: (rig: Rig) => Promise<unknown>;
}

const hasMailboxes = (parameters: CoreParameters): boolean => !hasFifos(parameters);
const receive = ({ partner }: Rig) => partner.send(SHORT_FRAME);
const request = ({ driver }: Rig) => driver.queue(SHORT_FRAME, { marker: 0 });
const drain = ({ driver }: Rig) => driver.receiveAll();
const toFifo1 = ({ driver }: Rig) => driver.setFilters([undefined, ACCEPT_ALL]);
const busOff = async (rig: Rig) => (await forceBusOff(rig, SHORT_FRAME)).release();

async function fill(rig: Rig, frames: number): Promise<void> {
  for (let frame = 0; frame < frames; frame++) await receive(rig);
  await rig.bench.settle();
}

/** Acts a few bits into the frame that `start` causes. */
function inFrame(start: (rig: Rig) => Promise<unknown>, act: (rig: Rig) => Promise<unknown>) {
  return async (rig: Rig): Promise<void> => {
    const acted = rig.nextSof().then(() => rig.bench.bits(2));
    await Promise.all([start(rig), acted.then(() => act(rig))]);
  };
}

/**
 * For a core with every watermark at 0, RXFP = 0, and one filter or mailbox that takes all frames.
 * RXMNF is missing because it never sets within the limits on the clocks.
 */
export const INTERRUPT_SOURCES: Record<Exclude<InterruptFlag, 'RXMNF'>, InterruptSource> = {
  TXOK: { cause: request },
  TXRRS: { setUp: ({ driver }) => driver.writeWord(REG.IETRS, 1), cause: request },
  TXCRS: {
    setUp: ({ driver }) => driver.writeWord(REG.IETCS, 1),
    cause: inFrame(request, ({ driver }) => driver.cancel(0)),
  },
  TXEWMFLL: { isLevel: true, prepare: ({ driver }) => driver.takeEvent(), cause: request },
  TXEOFLW: {
    async setUp(rig) {
      for (let event = 0; event < 32; event++) await rig.driver.served(await request(rig));
    },
    cause: request,
  },
  ARBLST: { mode: { DAR: 1 }, cause: inFrame(request, (rig) => rig.playLevels([0, 0])) },
  RXOK: { prepare: drain, cause: receive },
  RXFWMFLL: { exists: hasFifos, isLevel: true, prepare: drain, cause: receive },
  RXFWMFLL_1: { exists: hasFifo1, isLevel: true, setUp: toFifo1, prepare: drain, cause: receive },
  RXFOFLW: {
    exists: hasFifos,
    setUp: (rig) => fill(rig, rig.bench.parameters.C_RX_FIFO_0_DEPTH),
    cause: receive,
  },
  RXFOFLW_1: {
    exists: hasFifo1,
    setUp: (rig) => toFifo1(rig).then(() => fill(rig, rig.bench.parameters.C_RX_FIFO_1_DEPTH)),
    cause: receive,
  },
  RXBFL: {
    exists: hasMailboxes,
    setUp: ({ driver }) => driver.writeWord(REG.IERBF0, 1),
    prepare: drain,
    cause: receive,
  },
  RXBOFLW: { exists: hasMailboxes, setUp: (rig) => fill(rig, 1), cause: receive },
  SLP: {
    prepare: ({ driver }) => driver.write(REG.MSR, { SLEEP: 0 }),
    cause: inFrame(receive, ({ driver }) => driver.write(REG.MSR, { SLEEP: 1 })),
  },
  WKUP: {
    prepare: ({ driver }) => driver.write(REG.MSR, { SLEEP: 1 }),
    cause: (rig) => rig.bench.bits(2).then(() => receive(rig)),
  },
  ERROR: { cause: (rig) => strayBit(rig) },
  PEE: { cause: (rig) => rig.playLevels(levelsBefore(parseFrame('555##0'), 'fdf')) },
  BSOFF: { mode: { DAR: 1 }, cause: busOff },
  BSFRD: { mode: { DAR: 1, ABR: 1 }, cause: busOff },
  TSCNT_OFLW: { isSlow: true, cause: ({ driver }) => driver.write(REG.TSR, { CTS: 1 }) },
};
