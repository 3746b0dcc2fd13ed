import { type Frame, parseFrame } from '../../../../model/can/index.js';
import { STUFFED_FIELDS } from '../../coverage/frames.js';
import type { Scenario } from '../../scenario.js';
import { Rig, SHORT_BITS } from '../rig/rig.js';
import { findFrame } from './find-frame.js';

/** FDF and res differ, so no run of five ends at the bits that follow FDF. */
const RUN_ENDS = STUFFED_FIELDS.filter((field) => !['res', 'brs', 'esi'].includes(field));

const stuffBits: Scenario = {
  name: 'frame-stuff-bit-in-every-field',
  claim: 'A stuff bit of either level passes both ways after each field that can end a run of five',
  async run(context) {
    const rig = await Rig.start(context);
    for (const field of RUN_ENDS) {
      for (const level of field === 'r0' ? [1] : [0, 1]) {
        const { frame } = findFrame(rig, {
          role: 'transmitter',
          fits: (bit) => bit.field === field && bit.stuff === 'dynamic' && bit.level === level,
        });
        await rig.exchange(`a stuff bit of ${level} after ${field}`, frame, frame);
      }
    }
  },
};

const lostAtRrs: Scenario = {
  name: 'frame-arbitration-lost-at-rrs',
  claim: 'An FD frame whose RRS is written as 1 loses arbitration there, with either identifier',
  async run(context) {
    const rig = await Rig.start(context);
    for (const extended of [false, true]) {
      const rival = rig.frame({ format: 'fd', extended, esi: false });
      const own: Frame = { ...rival, rrs: 1 };
      await rig.contend(own, rival);
      await rig.checkAtEnd('a loss at RRS', {
        stored: [rival],
        heard: [own],
        flags: ['ARBLST', 'RXOK', 'TXOK'],
      });
    }
  },
};

const shortestPhase1: Scenario = {
  name: 'bit-timing-three-quanta',
  claim: 'Frames pass both ways with nominal bits of three quanta, and a host at half of can_clk',
  async run(context) {
    const nominal = { prescaler: 16, tseg1: 1, tseg2: 1, sjw: 1 };
    const clocks = { canClockHz: 20e6, hostClockHz: 10e6, hostPhase: 0 };
    const rig = await Rig.start(context, { ...clocks, timing: { ...SHORT_BITS, nominal } });
    await rig.exchange('three quanta', parseFrame('123#11'), parseFrame('321#22'));
  },
};

export const FRAME_CORNER_SCENARIOS = [stuffBits, lostAtRrs, shortestPhase1];
