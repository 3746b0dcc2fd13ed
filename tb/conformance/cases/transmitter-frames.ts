// 8.1 and 8.2: a transmitter's valid frames and error detection.
import {
  encodeFrame,
  type Field,
  type Frame,
  type FrameFields,
  type WireBit,
} from '../../../model/can/index.js';
import { row } from '../case.js';
import { type CaseScript, LEVELS, range } from '../case-script.js';
import {
  eachCrcEnding,
  eachEnd,
  eachIdAndLength,
  eachJoiningFrame,
  eachLongRichFrame,
  eachRichFrame,
  flipEachStuffBit,
  flipFixedStuffBit,
} from './frames.js';

const ARBITRATION: readonly Field[] = ['id', 'srr', 'ide', 'id-extension', 'rtr', 'rrs'];

/** The node loses at each 1 of its ID, and in an extended frame at SRR and IDE too. */
function losesAtEachOne(s: CaseScript, extended: boolean, ids: Record<string, number>): void {
  const id = s.each('id', ids);
  const ones = range(0, 28).filter((power) => id & (1 << power));
  const winners: Record<string, () => Frame> = Object.fromEntries(
    ones.map((power) => [`id${power}`, () => s.frame({ id: id ^ (1 << power), extended })]),
  );
  if (extended) {
    winners.srr = () => s.frame({ id: id >> 18 });
    winners.ide = () => s.frame({ id: id >> 18, ...(s.fd ? { rrs: 1 } : { remote: true }) });
  }
  s.sends(s.frame({ id, extended })).losesTo(s.each('at', winners)()).resends();
}

/** The node's next bit would have been a stuff bit, and must give way to the flag. */
function flipBeforeStuffBit(s: CaseScript, fields: Partial<FrameFields>): CaseScript {
  s.sends(s.frame({ ...fields, data: [s.each('level', LEVELS) === 0 ? 0x82 : 0x7d] }));
  return s.flip(s.before(s.stuffBits('dynamic', 'data')[0]));
}

/** Inverts a bit of each level in each field, wherever that is an error. */
export function flipEachField(
  s: CaseScript,
  extended: boolean,
  only?: readonly Field[],
): CaseScript {
  const hasBothLevels = (wire: WireBit[]): boolean =>
    ['data', 'crc', ...(s.fd ? ['stuff-count'] : [])].every((field) =>
      LEVELS.every((level) =>
        wire.some((bit) => bit.field === field && !bit.stuff && bit.level === level),
      ),
    );
  const brs = s.fd && s.each('brs', [true, false]);
  const frame = s.frameWith(hasBothLevels, { extended, brs });
  const isFlipped = ({ field, stuff, level }: WireBit): boolean =>
    !stuff && field !== 'ack' && !(ARBITRATION.includes(field) && level === 1);
  const wire = encodeFrame(frame).filter(isFlipped);
  const field = s.each<Field | 'run'>(
    'field',
    only ?? [...new Set(wire.map((bit) => bit.field)), 'run'],
  );
  if (field === 'run') return flipBeforeStuffBit(s, { extended, brs });
  const bits = s.sends(frame).frameBits().filter(isFlipped);
  if (field === 'ack-delimiter') return s.flipAckDelimiter();
  const inField = bits.filter((bit) => bit.field === field);
  const level = s.each(
    'level',
    LEVELS.filter((each) => inField.some(({ node }) => node === each)),
  );
  return s.flip(
    eachEnd(
      s,
      inField.filter(({ node }) => node === level),
    ),
  );
}

/** The node sends a frame as far as a wrong bit of fixed form. */
export function eachFormError(s: CaseScript): CaseScript {
  return s.each('field', {
    'crc-delimiter': () => s.sends(eachCrcEnding(s)).flip('crc-delimiter'),
    'ack-delimiter': () => s.sends(s.frame()).flipAckDelimiter(),
    eof: () => s.sends(s.frame()).flipEach('eof', [1, 4, 7]),
    ...(s.fd && { 'fixed-stuff': () => flipFixedStuffBit(s, 'sends', 'each') }),
  })();
}

export const TRANSMITTER_FRAMES = [
  row(
    '8.1.1',
    'both',
    'The node sends base frames of five IDs and every length: every bit is right',
    (s) => s.sends(eachIdAndLength(s, false)),
  ),
  row(
    '8.1.2',
    'both',
    'The node sends extended frames of five IDs and every length: every bit is right',
    (s) => s.sends(eachIdAndLength(s, true)),
  ),
  row('8.1.3', 'both', 'Each 1 of a base ID is overwritten: the node receives, then resends', (s) =>
    losesAtEachOne(s, false, { x7EF: 0x7ef, x010: 0x010 }),
  ),
  row(
    '8.1.4',
    'both',
    'Each 1 of an extended ID, SRR and IDE is overwritten: it receives, then resends',
    (s) => losesAtEachOne(s, true, { x1FBFFFFF: 0x1fbfffff, x00400000: 0x00400000 }),
  ),
  row(
    '8.1.5',
    'both',
    "Intermission bit 1 after the node's frame is 0: overload frame, and no resend",
    (s) => s.sendsOverload().delimiter(),
  ),
  row('8.1.6', 'both', 'The node sends base frames rich in stuff bits: every bit is right', (s) =>
    s.sends(eachRichFrame(s, false, true)),
  ),
  row(
    '8.1.7',
    'both',
    'The node sends extended frames rich in stuff bits: every bit is right',
    (s) => s.sends(eachRichFrame(s, true, true)),
  ),
  row(
    '8.1.8',
    'both',
    'After a lost arbitration, intermission bit 3 is 0: the ID follows without an SOF',
    (s) =>
      s
        .sends(eachJoiningFrame(s))
        .losesTo(s.frame({ id: 0x014 }))
        .upTo('intermission', 2)
        .joins(),
  ),

  row(
    '8.2.1',
    'both',
    'A 0 and a 1 in each field of a base frame are inverted: flag, resend',
    (s) => flipEachField(s, false).errorFrame().resends(),
  ),
  row(
    '8.2.2',
    'both',
    'A 0 and a 1 in each field of an extended frame are inverted: flag, resend',
    (s) => flipEachField(s, true).errorFrame().resends(),
  ),
  row('8.2.3', 'both', 'Each stuff bit of base frames is inverted: flag, resend', (s) =>
    flipEachStuffBit(s.sends(eachRichFrame(s, false)))
      .errorFrame()
      .resends(),
  ),
  row('8.2.4', 'both', 'Each stuff bit of extended frames is inverted: flag, resend', (s) =>
    flipEachStuffBit(s.sends(eachRichFrame(s, true)))
      .errorFrame()
      .resends(),
  ),
  row(
    '8.2.5',
    'both',
    'A delimiter, EOF bit 1, 4 or 7, or a fixed stuff bit is inverted: flag, resend',
    (s) => eachFormError(s).errorFrame().resends(),
  ),
  row('8.2.6', 'both', 'Nobody acknowledges: flag after one slot bit, or two in an FD frame', (s) =>
    s.sends(s.frame()).getsNoAck().errorFrame().resends(),
  ),
  row('8.2.7', 'fd', 'The ACK comes one bit late, or lasts two bits: the frame is valid', (s) => {
    const first = s.each('ack', { late: 1, long: 0 });
    s.sends(s.frame()).secondAckBit(0).bit('ack').tester = first;
    // After two dominant bits no node may count a third, so EOF and intermission have one place.
    if (first === 0) s.flipEach('intermission', [1, 2]).overloadFrame();
  }),
  row(
    '8.2.8',
    'fd',
    'Each of 1,008 stuff bits in 64-byte payloads is inverted: flag, resend',
    (s) =>
      flipEachStuffBit(s.sends(eachLongRichFrame(s)), 'data')
        .errorFrame()
        .resends(),
  ),
];
