// Published bugs in requesting and choosing frames.
import {
  type Frame,
  formatFrame,
  MAX_BASE_ID,
  makeFrame,
  parseFrame,
} from '../../../../model/can/index.js';
import { REG } from '../../../../model/canfd/registers.js';
import { frameOfHeader, WORD } from '../../../../model/canfd/words.js';
import { randomFrame } from '../../../agents/can/index.js';
import type { Random } from '../../../sim/index.js';
import type { Scenario } from '../../scenario.js';
import { Rig } from '../rig/rig.js';
import { INTERMISSION_BITS, SHORT_FRAME, SHORT_FRAME_BITS } from '../rig/wire.js';

const LAST_BASE_FRAME = makeFrame({ id: MAX_BASE_ID });
const LAST_FRAME = parseFrame('1FFFFFFF#R');

export const requestInIntermission: Scenario = {
  name: 'errata-request-in-intermission',
  claim:
    'Whenever a request comes before a dominant third intermission bit, ' +
    'the core joins with exactly that frame or receives',
  async run(context) {
    const rig = await Rig.startInLockstep(context);
    const { bench, driver, partner, expect, random } = rig;
    const outcomes = new Set<string>();
    const earliest = INTERMISSION_BITS * bench.bitTime + bench.scoreboard.windows.request;

    for (let lead = earliest; lead >= 0; lead -= rig.hostPeriod) {
      // Each frame differs from the last in ID, format and length, so that a stale header shows.
      const frame = randomFrame(random, { id: [0, MAX_BASE_ID - 1], maxLength: 2 });
      const [buffer] = rig.buffers();
      await driver.load(buffer, frame);
      const sent = Promise.all([partner.send(SHORT_FRAME), partner.send(LAST_BASE_FRAME)]);
      const end = (await rig.nextSof()) + (SHORT_FRAME_BITS + INTERMISSION_BITS) * bench.bitTime;
      const [, , [, rival]] = await Promise.all([
        rig.until(end - bench.bitTime).then(() => rig.playLevels([0])),
        rig.until(end - lead).then(() => driver.request(buffer)),
        sent,
      ]);
      await driver.served();
      await bench.settle();

      await rig.check('the frames that the core sent', { heard: [frame] });
      await rig.check('the frames that it received', { stored: ['555#', '7FF#'] });
      outcomes.add(rival.attempts > 1 ? 'joined' : 'received');
    }
    expect('the outcomes', [...outcomes], ['joined', 'received']);
    expect('ESR', await driver.readWord(REG.ESR), 0);
  },
};

export const requestAtFrameEnd: Scenario = {
  name: 'errata-request-at-frame-end',
  claim:
    'A request in any clock around the end of a sent, failed or received frame goes out, ' +
    'with nothing to prompt it',
  async run(context) {
    // With DAR, no retry follows a failed attempt to start another round.
    const rig = await Rig.startInLockstep(context, { mode: { DAR: 1 }, filters: [] });
    const { bench, driver, partner, sim } = rig;
    const [first, late] = rig.buffers();
    await driver.load(first, SHORT_FRAME);
    await driver.load(late, parseFrame('2AA#'));
    const { frame, status } = bench.scoreboard.windows;
    const afterBits = (bits: number): number => (SHORT_FRAME_BITS + bits) * bench.bitTime;
    // From SOF: from before the frame has its result until all that this causes must be over.
    const good = [afterBits(-4), afterBits(INTERMISSION_BITS) + frame];
    const unacknowledged = [afterBits(-10), afterBits(-8) + 2 * status];

    for (const [kind, [earliest, latest]] of [
      ['sent', good],
      ['failed', unacknowledged],
      ['received', good],
    ] as const) {
      for (let offset = earliest; offset <= latest; offset += rig.hostPeriod) {
        // The crossing between the clocks then has the same phase each time, so no clock is skipped.
        await rig.rejoin();
        partner.acknowledge = kind !== 'failed';
        const started = kind === 'received' ? partner.send(SHORT_FRAME) : driver.request(first);
        await rig.until((await rig.nextSof()) + offset);
        await Promise.all([driver.request(late), started, bench.bits(8)]);
        partner.acknowledge = true;
        await sim.withTimeout(partner.nextFrame(), 100 * bench.bitTime, 'the late request');
        await driver.served();
        await rig.check('the frames sent', {
          heard: kind === 'sent' ? ['555#', '2AA#'] : ['2AA#'],
        });
      }
    }
  },
};

/** Two frames that part at this bit of the ID word, whose bits are in the order of arbitration. */
function contestAt(random: Random, bit: number, extended: boolean): [loser: Frame, winner: Frame] {
  const { SRR, IDE } = WORD.ID.fields;
  // One 0 keeps the loser ahead of the last frame of all.
  const drawn = random.uint32() & ~(bit === 1 ? 4 : 2);
  const loser = (extended ? drawn | SRR.mask | IDE.mask : drawn & ~IDE.mask) | (1 << bit);
  const winner = loser & ~(1 << bit) & ~(bit === SRR.lsb ? IDE.mask : 0);
  return [frameOfHeader(loser >>> 0, 0, 'tx'), frameOfHeader(winner >>> 0, 0, 'tx')];
}

export const singleShotArbitration: Scenario = {
  name: 'errata-single-shot-arbitration',
  claim:
    'With DAR, a loss at any arbitration bit ends that request after one attempt, and no other',
  async run(context) {
    const rig = await Rig.startInLockstep(context, { mode: { DAR: 1 } });
    const { bench, driver, partner, expect, random } = rig;
    let [previous, losing] = rig.buffers();

    for (const extended of [false, true]) {
      for (let bit = 31; bit >= (extended ? 0 : WORD.ID.fields.SRR.lsb); bit--) {
        [previous, losing] = [losing, previous];
        await driver.load(previous, SHORT_FRAME);
        await driver.request(previous);
        await driver.served();
        await driver.takeInterrupts();

        // The buffer used last waits with a frame of its own, so that a wrong "finished" shows.
        const [loser, winner] = contestAt(random, bit, extended);
        await driver.load(previous, LAST_FRAME);
        await driver.load(losing, loser);
        const won = Promise.all([partner.send(SHORT_FRAME), partner.send(winner)]);
        await rig.nextSof();
        await bench.bits(2);
        await driver.request(previous, losing);
        await won;

        const what = `after ${formatFrame(loser)} lost to ${formatFrame(winner)}`;
        expect(`TRR ${what}`, await driver.readWord(REG.TRR), 2 ** previous);
        const { ARBLST, TXOK } = await driver.takeInterrupts();
        expect(`the flags ${what}`, { ARBLST, TXOK }, { ARBLST: 1, TXOK: 0 });
        await driver.served();
        await bench.settle();
        await rig.check(`the frames sent ${what}`, { heard: ['555#', '1FFFFFFF#R'] });
        await rig.check('the frames received', { stored: ['555#', winner] });
      }
    }
  },
};
