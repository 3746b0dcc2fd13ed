// 8.6 and 9.6: the transmit error counter, and both together. The error that sets a case up counts 8.
import { row } from '../case.js';
import { ANY_PASSIVE_REC, type CaseScript, PASSIVE_TEC } from '../case-script.js';
import { eachByte } from './frames.js';
import { eachLongRun } from './receiver-counter.js';
import { eachFormError, flipEachField } from './transmitter-frames.js';

/** Takes REC from 0 to 121 with errors in flags, and on by errors in delimiters. */
function activeFlagsUpToRec(s: CaseScript, rec: number): CaseScript {
  s.receivesError().failsFlags(15).errorFrame();
  for (let count = 121; count < rec; count++) s.flip('error-delimiter', 2).errorFrame();
  return s;
}

/** Takes TEC from 0 to 128. The error that gets it there still has an active flag. */
function activeFlagsUpToTec128(s: CaseScript): CaseScript {
  s.sendsError().failsFlags(15).errorFrame().isPassive = true;
  return s.expect({ tec: 128, errorState: 'passive' });
}

export const TRANSMITTER_COUNTER = [
  row('8.6.1', 'both', 'Bit 1, 3 or 6 of the active flag is forced to 1: TEC + 8', (s) =>
    s
      .sendsError()
      .activeFlag()
      .errorInEach('active-flag', [1, 3, 6])
      .expect({ tec: 8 + 8, rec: 0 })
      .resends(),
  ),
  row('8.6.2', 'both', 'Bit 1, 4 or 6 of the overload flag is forced to 1: TEC + 8', (s) =>
    s.sendsOverload().errorInEach('overload-flag', [1, 4, 6]).expect({ tec: 8, rec: 0 }),
  ),
  row('8.6.3', 'both', 'Sixteen 0s follow the active flag: TEC + 8 at the 8th and 16th', (s) => {
    const [zeros, cost] = eachLongRun(s);
    s.sendsError()
      .longErrorFrame(zeros)
      .expect({ tec: 8 + cost })
      .resends();
  }),
  row(
    '8.6.4',
    'both',
    '1, 6, 8, 9 or 16 0s follow a passive flag: TEC + 8 for each full eight',
    (s) => {
      const zeros = s.each('zeros', [1, 6, 8, 9, 16]);
      s.passiveByTec().sendsError().passiveFlag().dominant(zeros).delimiter();
      s.expect({ tec: PASSIVE_TEC + 8 + 8 * Math.floor(zeros / 8) })
        .suspend()
        .resends();
    },
  ),
  row(
    '8.6.5',
    'both',
    'Twenty-three 0s follow the overload flag: TEC + 8 at the 8th and 16th',
    (s) => {
      const [zeros, cost] = eachLongRun(s, 23);
      s.sendsOverload().dominant(zeros).delimiter().expect({ tec: cost });
    },
  ),
  row('8.6.6', 'both', 'A bit error in SOF, the ID, the DLC, the data or the CRC: TEC + 8', (s) =>
    flipEachField(s, false, ['sof', 'id', 'dlc', 'data', 'crc'])
      .errorFrame()
      .expect({ tec: 8, rec: 0 })
      .resends(),
  ),
  row('8.6.7', 'both', 'A form error in a delimiter, EOF or a fixed stuff bit: TEC + 8', (s) =>
    eachFormError(s).errorFrame().expect({ tec: 8, rec: 0 }).resends(),
  ),
  row('8.6.8', 'both', 'An active node gets no ACK: TEC + 8', (s) =>
    s.sends(s.frame()).getsNoAck().errorFrame().expect({ tec: 8 }).resends(),
  ),
  row('8.6.9', 'both', 'Bit 2, 4 or 7 of the error delimiter is 0: TEC + 8', (s) =>
    s
      .sendsError()
      .errorFrame()
      .errorInEach('error-delimiter', [2, 4, 7])
      .expect({ tec: 8 + 8, rec: 0 })
      .resends(),
  ),
  row('8.6.10', 'both', 'Bit 2 or 7 of the overload delimiter is 0: TEC + 8', (s) =>
    s
      .sendsOverload()
      .delimiter()
      .errorInEach('overload-delimiter', [2, 7])
      .expect({ tec: 8, rec: 0 }),
  ),
  row('8.6.11', 'both', 'From TEC 1 to 127, a good frame: TEC - 1', (s) => {
    const tec = s.each('tec', [1, 7, 127]);
    s.fromTec(tec)
      .sends(s.frame())
      .expect({ tec: tec - 1 });
  }),
  row('8.6.12', 'both', 'From TEC above 127, a good frame: TEC - 1', (s) => {
    const tec = s.each('tec', [128, PASSIVE_TEC, 247]);
    const errorState = tec === 128 ? 'active' : 'passive';
    s.fromTec(tec)
      .sends(s.frame())
      .expect({ tec: tec - 1, errorState });
  }),
  row(
    '8.6.13',
    'both',
    'From TEC 8, a good frame, an overload flag and seven more 0s: TEC is 7',
    (s) =>
      s.sendsError().errorFrame().resends().overloads().dominant(7).delimiter().expect({ tec: 7 }),
  ),
  row('8.6.14', 'both', 'Seven 0s follow the active flag: TEC stays 8', (s) =>
    s.sendsError().longErrorFrame(7).expect({ tec: 8, rec: 0 }).resends(),
  ),
  row(
    '8.6.15',
    'both',
    'From TEC 8, a good frame, then a 0 in bit 8 of an overload delimiter: TEC is 7',
    (s) =>
      s
        .sendsError()
        .errorFrame()
        .resends()
        .overloads()
        .delimiter()
        .overloadsInDelimiter()
        .expect({ tec: 7 }),
  ),
  row('8.6.16', 'both', 'Bit 8 of the error delimiter is 0: TEC stays 8', (s) =>
    s.sendsError().errorFrame().overloadsInDelimiter().expect({ tec: 8 }).resends(),
  ),
  row('8.6.17', 'both', 'A passive node gets no ACK, and the bus stays 1: TEC is unchanged', (s) =>
    s
      .passiveByTec()
      .sends(s.frame())
      .getsNoAck()
      .passiveErrorFrame()
      .expect({ tec: PASSIVE_TEC })
      .suspend()
      .resends(),
  ),
  row('8.6.18', 'both', 'A passive node gets no ACK, and bit 6 of its flag is 0: TEC + 8', (s) =>
    s
      .passiveByTec()
      .sends(s.frame())
      .getsNoAck()
      .passiveErrorFrame('11111 0 111111')
      .expect({ tec: PASSIVE_TEC + 8 })
      .suspend()
      .resends(),
  ),
  row(
    '8.6.19',
    'both',
    'A stuff bit of 1 in the arbitration field is forced to 0: flag, TEC unchanged',
    (s) =>
      s
        .sends(s.frame({ id: 0x055 }))
        .flip(s.stuffBits()[0])
        .errorFrame()
        .expect({ tec: 0, rec: 0 })
        .resends(),
  ),
  row(
    '8.6.20',
    'both',
    "The node's frame fails, then loses to a good one: only its own success lowers TEC",
    (s) =>
      s
        .sendsError(eachByte(s))
        .errorFrame()
        .resends()
        .losesTo(s.winner())
        .expect({ tec: 8 })
        .resends()
        .expect({ tec: 7 }),
  ),
  row(
    '8.6.21',
    'both',
    'From TEC 8, the node loses to a frame that fails: TEC stays 8 until the resend',
    (s) =>
      s
        .sendsError()
        .errorFrame()
        .resends()
        .losesToError()
        .errorFrame()
        .expect({ tec: 8, rec: 1 })
        .resends()
        .expect({ tec: 7 }),
  ),
];

export const BOTH_ROLES = [
  row(
    '9.6.1',
    'both',
    'REC goes to 127, then TEC to 128: flags are active until then, and then passive',
    (s) => {
      activeFlagsUpToRec(s, 127).expect({ rec: 127, errorState: 'active' });
      activeFlagsUpToTec128(s).receivesError().passiveErrorFrame().resends();
    },
  ),
  row(
    '9.6.2',
    'both',
    'TEC goes to 127, then REC to 128: flags are active until then, and then passive',
    (s) => {
      activeFlagsUpToTec128(s).suspend().resends().expect({ tec: 127, errorState: 'active' });
      activeFlagsUpToRec(s, 128).expect({ rec: ANY_PASSIVE_REC, errorState: 'passive' });
      s.receivesError().passiveErrorFrame();
    },
  ),
];
