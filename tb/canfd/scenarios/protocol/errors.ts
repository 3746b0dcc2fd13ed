import {
  type BitLabel,
  describePosition,
  encodeFrame,
  type Frame,
  formatFrame,
  parseFrame,
} from '../../../../model/can/index.js';
import type { Scenario } from '../../scenario.js';
import { type ErrorBit, STATUS } from '../rig/observed.js';
import { JAMMED_FRAME, raiseTec, STUFF_ERROR } from '../rig/provoke.js';
import { Rig } from '../rig/rig.js';
import { findBit, inverted } from '../rig/wire.js';

// The ID starts with a stuff bit, and so does the data. Bit 19 of the data can be inverted without
// a change to the stuffing.
const CLASSIC = parseFrame('02A#82555555');
const SLOW_FD = parseFrame('02A##082555555');
const FAST_FD = parseFrame('02A##182555555');
const FAST_CRC21 = parseFrame(`02A##182${'55'.repeat(19)}`);
const DATA_BIT = { field: 'data', index: 19 } as const;
const DATA_STUFF = { field: 'data', stuff: 'dynamic' } as const;
const FIRST_FIXED = { field: 'stuff-count', stuff: 'fixed' } as const;
const CRC_FIXED = { field: 'crc', stuff: 'fixed' } as const;

type ErrorCase = readonly [
  frame: Frame,
  wrongBit: Partial<BitLabel>,
  flag: ErrorBit,
  step?: number,
];

function inEof(count: number): ErrorCase[] {
  return Array.from({ length: count }, (_, index) => [CLASSIC, { field: 'eof', index }, 'FMER']);
}

const FORM_ERRORS: readonly ErrorCase[] = [
  [SLOW_FD, FIRST_FIXED, 'FMER'],
  [SLOW_FD, CRC_FIXED, 'FMER'],
  [FAST_FD, FIRST_FIXED, 'F_FMER'],
  [FAST_CRC21, CRC_FIXED, 'F_FMER'],
  [CLASSIC, { field: 'crc-delimiter' }, 'FMER'],
  [SLOW_FD, { field: 'crc-delimiter' }, 'FMER'],
  [FAST_FD, { field: 'crc-delimiter' }, 'F_FMER'],
  [CLASSIC, { field: 'ack-delimiter' }, 'FMER'],
  [FAST_FD, { field: 'eof', index: 1 }, 'FMER'],
];

const TRANSMITTER_ERRORS: readonly ErrorCase[] = [
  [CLASSIC, { field: 'id', index: 1 }, 'BERR'],
  [CLASSIC, { field: 'id', stuff: 'dynamic' }, 'STER', 0],
  [CLASSIC, DATA_BIT, 'BERR'],
  [CLASSIC, DATA_STUFF, 'BERR'],
  [CLASSIC, { field: 'crc', index: 7 }, 'BERR'],
  [SLOW_FD, DATA_BIT, 'BERR'],
  [FAST_FD, { field: 'fdf' }, 'BERR'],
  [FAST_FD, { field: 'res' }, 'BERR'],
  [FAST_FD, { field: 'brs' }, 'BERR'],
  [FAST_FD, { field: 'esi' }, 'F_BERR'],
  [FAST_FD, DATA_BIT, 'F_BERR'],
  [FAST_FD, DATA_STUFF, 'F_BERR'],
  [FAST_FD, { field: 'stuff-count' }, 'F_BERR'],
  [FAST_CRC21, { field: 'crc', index: 20 }, 'F_BERR'],
  [CLASSIC, { field: 'ack' }, 'ACKER'],
  [FAST_FD, { field: 'ack' }, 'ACKER'],
  ...FORM_ERRORS,
  ...inEof(7),
];

const RECEIVER_ERRORS: readonly ErrorCase[] = [
  [FAST_FD, { field: 'id', stuff: 'dynamic' }, 'STER'],
  [CLASSIC, DATA_STUFF, 'STER'],
  [SLOW_FD, DATA_STUFF, 'STER'],
  [FAST_FD, DATA_STUFF, 'F_STER'],
  [CLASSIC, DATA_BIT, 'CRCER'],
  [SLOW_FD, DATA_BIT, 'CRCER'],
  [SLOW_FD, { field: 'stuff-count', index: 1 }, 'CRCER'],
  [SLOW_FD, { field: 'crc', index: 16 }, 'CRCER'],
  [FAST_FD, DATA_BIT, 'F_CRCER'],
  [FAST_FD, { field: 'stuff-count', index: 0 }, 'F_CRCER'],
  [FAST_CRC21, { field: 'crc', index: 0 }, 'F_CRCER'],
  [FAST_CRC21, { field: 'crc', index: 20 }, 'F_CRCER'],
  ...FORM_ERRORS,
  ...inEof(6),
];

function locate(frame: Frame, wrongBit: Partial<BitLabel>): { at: number; what: string } {
  const bits = encodeFrame(frame);
  const at = findBit(bits, wrongBit);
  return { at, what: `${describePosition(bits[at])} of ${formatFrame(frame)} is wrong` };
}

const asTransmitter: Scenario = {
  name: 'error-transmitter',
  claim: "Each error of a transmitter, at either rate, sets its one bit of ESR and TEC's step",
  async run(context) {
    const rig = await Rig.start(context, { mode: { DAR: 1 } });
    for (const [frame, wrongBit, flag, step = 8] of TRANSMITTER_ERRORS) {
      const { at, what } = locate(frame, wrongBit);
      // Without the partner's ACK there is none to invert.
      if (flag === 'ACKER') rig.partner.stop();
      else rig.inject({ at: { wireBit: at } });
      await rig.send(frame);
      await rig.check(what, { errors: [flag], flags: ['ERROR'], TEC: step, REC: 0 });
      await rig.restart();
    }
  },
};

const asReceiver: Scenario = {
  name: 'error-receiver',
  claim:
    'Each error of a receiver, at either rate, sets its one bit of ESR, adds 1 to REC ' +
    'and stores nothing',
  async run(context) {
    const rig = await Rig.start(context);
    const expectOnly = async (what: string, flag: ErrorBit) => {
      await rig.checkAtEnd(what, { errors: [flag], flags: ['ERROR'], TEC: 0, REC: 1, stored: [] });
      await rig.deliver(rig.frame());
      await rig.check(`a good frame after ${what}`, { flags: ['RXOK'], REC: 0 });
      await rig.restart();
    };
    for (const [frame, wrongBit, flag] of RECEIVER_ERRORS) {
      const { at, what } = locate(frame, wrongBit);
      const bits = rig.wire(frame);
      const rest = flag.endsWith('CRCER') ? bits.slice(at + 1) : [];
      await rig.play(bits.slice(0, at), [inverted(bits[at])], rest);
      await expectOnly(what, flag);
    }
    for (const frame of [CLASSIC, FAST_FD]) {
      await rig.play(rig.wire(frame, { field: 'ack' }), 'R');
      await expectOnly(`the core's ACK of ${formatFrame(frame)} is overwritten`, 'BERR');
    }
    const bits = rig.wire(FAST_FD, { field: 'ack' });
    const at = findBit(bits, DATA_BIT);
    await rig.play(bits.with(at, inverted(bits[at])), '110');
    await expectOnly('a form error while a CRC error waits for its flag', 'FMER');
  },
};

/** The three bits after the CRC delimiter, and what they mean in a classic and in an FD frame. */
const ACK_VARIANTS: readonly (readonly [string, ErrorBit[], ErrorBit[]])[] = [
  ['011', [], []],
  ['001', ['FMER'], []],
  ['000', ['FMER'], ['FMER']],
  ['101', ['ACKER'], []],
  ['100', ['ACKER'], []],
  ['111', ['ACKER'], ['ACKER']],
];

const acknowledgement: Scenario = {
  name: 'error-acknowledgement',
  claim: 'Only an FD frame may have an ACK that is one bit late, two bits long, or both',
  async run(context) {
    const rig = await Rig.start(context, { mode: { DAR: 1 } });
    for (const [levels, classicErrors, fdErrors] of ACK_VARIANTS) {
      for (const frame of [CLASSIC, SLOW_FD, FAST_FD]) {
        const errors = frame.format === 'fd' ? fdErrors : classicErrors;
        const what = `${levels} after the CRC delimiter of ${formatFrame(frame)}`;
        const beforeAck = rig.wire(frame, { field: 'ack' });
        const [first, last] = [levels.indexOf('0'), levels.lastIndexOf('0')];
        await rig.restart();
        rig.partner.stop();
        if (first >= 0) {
          rig.inject({
            at: { wireBit: beforeAck.length + first },
            force: 0,
            bits: last - first + 1,
          });
        }
        await rig.send(frame);
        const flags = [errors.length > 0 ? 'ERROR' : 'TXOK'] as const;
        await rig.check(`sent with ${what}`, { errors, flags, TEC: 8 * errors.length });

        // A receiver drives the first of these bits itself.
        if (first !== 0) continue;
        await rig.play(beforeAck, levels);
        const stored = errors.length > 0 ? [] : [frame];
        await rig.checkAtEnd(`received with ${what}`, { errors, stored, REC: errors.length });
      }
    }
  },
};

const FLAG = '111111';
const DELIMITER = '11111111';
const OVERLOAD = `${FLAG} ${DELIMITER} 0`;

type FlagCase = readonly [
  what: string,
  bits: string,
  pulses: number[],
  REC: number,
  also?: ErrorBit,
];

/** What follows a stuff error. The script leaves the bus alone while the core sends its flags. */
const AFTER_AN_ERROR: readonly FlagCase[] = [
  ['nothing', '', [6], 1],
  ['a dominant bit after the flag', `${FLAG} 0`, [6], 9],
  ['7 dominant bits after the flag', `${FLAG} ${'0'.repeat(7)}`, [6], 9],
  ['8 dominant bits after the flag', `${FLAG} ${'0'.repeat(8)}`, [6], 17],
  ['15 dominant bits after the flag', `${FLAG} ${'0'.repeat(15)}`, [6], 17],
  ['16 dominant bits after the flag', `${FLAG} ${'0'.repeat(16)}`, [6], 25],
  ...[1, 2, 3, 4, 5, 6].flatMap((bit): FlagCase[] => [
    [`flag bit ${bit} recessive`, `${'1'.repeat(bit - 1)}R`, [bit + 6], 9, 'BERR'],
    [`delimiter bit ${bit + 1} dominant`, `${FLAG} ${'1'.repeat(bit)}0`, [6, 6], 2, 'FMER'],
  ]),
  ['delimiter bit 8 dominant', `${FLAG} 11111110`, [6, 6], 1],
  ['a dominant bit after an overload flag', `${OVERLOAD} ${FLAG} 0`, [6, 6], 1],
  ['8 dominant bits after an overload flag', `${OVERLOAD} ${FLAG} 00000000`, [6, 6], 9],
  ['a recessive bit in an overload flag', `${OVERLOAD} 11R`, [6, 9], 9, 'BERR'],
  ['a dominant bit in an overload delimiter', `${OVERLOAD} ${FLAG} 110`, [6, 6, 6], 2, 'FMER'],
  ['three overload frames', `${OVERLOAD} ${FLAG} 11111110 ${OVERLOAD}`, [6, 6, 6, 6], 1],
];

const errorFrames: Scenario = {
  name: 'error-frames',
  claim: 'Wrong bits in and after flags and delimiters give the flags and counts of the standard',
  async run(context) {
    const rig = await Rig.start(context, { mode: { DAR: 1 } });
    for (const [what, bits, pulses, REC, also] of AFTER_AN_ERROR) {
      rig.partner.stop();
      await rig.play(STUFF_ERROR, bits);
      const errors: ErrorBit[] = also ? ['STER', also] : ['STER'];
      await rig.checkAtEnd(`a stuff error, then ${what}`, { pulses, REC, TEC: 0, errors });
      await rig.restart();
    }

    await raiseTec(rig, 24);
    await rig.checkAtEnd("16 dominant bits after a transmitter's flag", {
      TEC: 24,
      errors: ['FMER'],
    });
    rig.inject({ at: { field: 'crc-delimiter' } });
    rig.inject({ at: { field: 'active-flag', index: 2 }, force: 1 });
    await rig.send(JAMMED_FRAME);
    await rig.check("a recessive bit in a transmitter's flag", {
      TEC: 40,
      REC: 0,
      errors: ['FMER', 'BERR'],
    });
  },
};

const overloadFrames: Scenario = {
  name: 'error-overload',
  claim:
    'A dominant bit early in intermission, or for a receiver at the end of EOF, starts an ' +
    'overload frame, which is no error and repeats no frame',
  async run(context) {
    const rig = await Rig.start(context);
    const noError = { errors: [], TEC: 0, REC: 0, SR: STATUS.normal };
    for (const ending of ['0', '10', '110']) {
      const frame = rig.frame();
      await rig.play(rig.wire(frame).slice(0, -1), ending);
      await rig.checkAtEnd(`${ending} from EOF bit 7 on`, {
        ...noError,
        pulses: [1, 6],
        stored: [frame],
        heard: [frame],
        flags: ['RXOK'],
      });
    }
    for (const index of [0, 1]) {
      const frame = rig.frame();
      rig.inject({ at: { field: 'intermission', index }, force: 0 });
      await rig.send(frame);
      const what = `intermission bit ${index + 1} dominant after the core's frame`;
      context.expect(`the flag for ${what}`, (await rig.observe('pulses')).at(-1), 6);
      await rig.check(what, { ...noError, heard: [frame], flags: ['TXOK'] });
    }
    const frame = rig.frame();
    rig.inject({ at: { field: 'eof', index: 6 }, force: 0 });
    await rig.send(frame);
    await rig.check('EOF bit 7 dominant, which is an error for the transmitter alone', {
      heard: [frame, frame],
      errors: ['FMER'],
      TEC: 7,
    });
  },
};

export const ERROR_SCENARIOS = [
  asTransmitter,
  asReceiver,
  acknowledgement,
  errorFrames,
  overloadFrames,
];
