// 7.6: the receive error counter. The error that sets a case up counts 1.
import type { Field, FrameFields, Level, WireBit } from '../../../model/can/index.js';
import type { Bit } from '../bit.js';
import { row } from '../case.js';
import { type CaseScript, LEVELS } from '../case-script.js';
import { flipFixedStuffBit } from './frames.js';
import { protocolException, receivesWrong } from './receiver-frames.js';

/** Sixteen, and two that show which of the bits count. */
export function eachLongRun(s: CaseScript, longest = 16): [zeros: number, cost: number] {
  const zeros = s.each('zeros', [longest, 8, 15]);
  return [zeros, 8 * Math.floor(zeros / 8)];
}

const endOfAck = (s: CaseScript): Bit => s.before(s.bit('ack-delimiter'));

/** Only r0 = 1, or BRS and ESI, make room for five 1s that end in the DLC. */
function controlFieldFor(s: CaseScript, stuffLevel: Level): Partial<FrameFields> {
  if (stuffLevel === 1) return { dlc: 0, brs: false };
  return s.fd ? { dlc: 14, esi: true } : { dlc: 15, extended: true, r0: 1 };
}

function eachStuffError(s: CaseScript): CaseScript {
  const fields: Field[] = ['id', 'id-extension', 'dlc', 'data'];
  const field = s.each('field', s.fd ? fields : [...fields, 'crc']);
  const level = s.each('level', LEVELS);
  const isWanted = (bit: WireBit): boolean =>
    bit.field === field && bit.stuff === 'dynamic' && bit.level === level;
  const frame = s.frameWith(
    (wire) => wire.some(isWanted),
    field === 'dlc' ? controlFieldFor(s, level) : { extended: field === 'id-extension' },
  );
  return s.receives(frame).flip(s.frameBits().filter(isWanted)[0]);
}

export const RECEIVER_COUNTER = [
  row('7.6.1', 'both', 'Bit 1, 3 or 6 of the active flag is forced to 1: REC + 8', (s) =>
    s
      .receivesError()
      .activeFlag()
      .errorInEach('active-flag', [1, 3, 6])
      .expect({ rec: 1 + 8, tec: 0 }),
  ),
  row('7.6.2', 'both', 'Bit 1, 3 or 6 of the overload flag is forced to 1: REC + 8', (s) =>
    s.receivesOverload().errorInEach('overload-flag', [1, 3, 6]).expect({ rec: 8, tec: 0 }),
  ),
  row(
    '7.6.3',
    'both',
    'Sixteen 0s follow the active flag: REC + 8 at the 1st, 8th and 16th',
    (s) => {
      const [zeros, cost] = eachLongRun(s);
      s.receivesError()
        .longErrorFrame(zeros)
        .expect({ rec: 1 + 8 + cost });
    },
  ),
  row(
    '7.6.4',
    'both',
    'Sixteen 0s follow the overload flag: REC + 8 at the 8th and 16th only',
    (s) => {
      const [zeros, cost] = eachLongRun(s);
      s.receivesOverload().dominant(zeros).delimiter().expect({ rec: cost });
    },
  ),
  row('7.6.5', 'both', "The node's ACK is forced to 1: REC + 1", (s) =>
    s.receives(s.frame()).flip('ack').errorFrame().expect({ rec: 1, tec: 0 }),
  ),
  row('7.6.6', 'both', 'The CRC delimiter is 0: REC + 1', (s) =>
    s.receives(s.frame()).flip('crc-delimiter').errorFrame().expect({ rec: 1 }),
  ),
  row('7.6.7', 'both', 'From REC 9, the ACK delimiter is 0: REC - 1, then + 1', (s) =>
    s.fromRec(9).receives(s.frame()).flipAckDelimiter().errorFrame().expect({ rec: 9 }),
  ),
  row('7.6.8', 'both', 'From REC 9, EOF bit 2, 3 or 5 is 0: REC - 1, then + 1', (s) =>
    s.fromRec(9).receives(s.frame()).errorInEach('eof', [2, 3, 5]).expect({ rec: 9 }),
  ),
  row('7.6.9', 'both', 'A stuff error of either level in each stuffed field: REC + 1', (s) =>
    eachStuffError(s).errorFrame().expect({ rec: 1 }),
  ),
  row('7.6.10', 'both', 'Wrong CRC-15, CRC-17 or CRC-21: no ACK, a late flag, REC + 1', (s) =>
    receivesWrong(s, 'crc').errorFrame().expect({ rec: 1 }),
  ),
  row('7.6.11', 'both', 'The first bit after the active flag is 0: REC + 8', (s) =>
    s
      .receivesError()
      .longErrorFrame(1)
      .expect({ rec: 1 + 8 }),
  ),
  row('7.6.12', 'both', 'Bit 2 or 7 of the error delimiter is 0: REC + 1', (s) =>
    s
      .receivesError()
      .errorFrame()
      .errorInEach('error-delimiter', [2, 7])
      .expect({ rec: 1 + 1 }),
  ),
  row('7.6.13', 'both', 'Bit 2 or 7 of the overload delimiter is 0: REC + 1', (s) =>
    s.receivesOverload().delimiter().errorInEach('overload-delimiter', [2, 7]).expect({ rec: 1 }),
  ),
  row('7.6.14', 'both', 'From REC 9, a good frame: REC is 8 after the ACK slot', (s) =>
    s.fromRec(9).receives(s.frame()).expect({ rec: 8 }, endOfAck(s)),
  ),
  row(
    '7.6.15',
    'both',
    'From REC above 127, a good frame: REC is 119 to 127 after the ACK slot',
    (s) =>
      s
        .passiveByRec()
        .receives(s.frame())
        .expect({ rec: [119, 127] }, endOfAck(s))
        .expect({ errorState: 'active' }),
  ),
  row('7.6.16', 'both', 'From REC 9, a frame whose EOF bit 7 is 0: REC is 8', (s) =>
    s.fromRec(9).receives(s.frame()).flip('eof', 7).overloadFrame().expect({ rec: 8 }),
  ),
  row(
    '7.6.17',
    'both',
    'From REC 9, a good frame, an overload flag and seven more 0s: REC is 8',
    (s) => s.fromRec(9).receivesOverload().dominant(7).delimiter().expect({ rec: 8 }),
  ),
  row('7.6.18', 'both', 'Seven 0s follow the active flag: only the first adds 8', (s) =>
    s
      .receivesError()
      .longErrorFrame(7)
      .expect({ rec: 1 + 8 }),
  ),
  row('7.6.19', 'both', 'Bit 8 of the error delimiter is 0: REC stays 1', (s) =>
    s.receivesError().errorFrame().overloadsInDelimiter().expect({ rec: 1 }),
  ),
  row('7.6.20', 'both', 'Bit 8 of the overload delimiter is 0: REC stays 0', (s) =>
    s.receivesOverload().delimiter().overloadsInDelimiter().expect({ rec: 0 }),
  ),
  row(
    '7.6.21',
    'both',
    'The node loses to a frame that fails: REC + 1, which its own success leaves',
    (s) =>
      s
        .sends(s.frame())
        .losesToError()
        .errorFrame()
        .expect({ rec: 1, tec: 0 })
        .resends()
        .expect({ rec: 1 }),
  ),
  row('7.6.22', 'fd', 'A fixed stuff bit of either level is inverted: REC + 1', (s) =>
    flipFixedStuffBit(s, 'receives', 'any').errorFrame().expect({ rec: 1 }),
  ),
  row('7.6.23', 'any', 'From REC 9, a protocol exception and a good classic frame: REC is 8', (s) =>
    protocolException(s.fromRec(9))
      .silence('integration', 11)
      .expect({ rec: 9 })
      .receives(s.frame({ format: 'classic' }))
      .expect({ rec: 8 }),
  ),
];
