// 7.3 to 7.5: a receiver's error frames, overload frames and passive state.
import { row } from '../case.js';
import type { CaseScript } from '../case-script.js';
import { eachByte } from './frames.js';

/** The 1s of a passive flag before its bit 1, 3 or 6. */
export function eachFlagStart(s: CaseScript): string {
  return '1'.repeat(s.each('bit', [1, 3, 6]) - 1);
}

export const RECEIVER_SIGNALLING = [
  row('7.3.1', 'both', "1, 4 or 7 more 0s follow the node's flag: it sends only 1s", (s) =>
    s.receivesError().longErrorFrame(s.each('zeros', [1, 4, 7])),
  ),
  row('7.3.2', 'both', 'A frame in intermission bit 3 after an error frame is received', (s) =>
    s.receivesError(eachByte(s)).errorFrame().upTo('intermission', 2).receives(s.frame()),
  ),
  row('7.3.3', 'both', 'Bit 1, 3 or 6 of the active flag is forced to 1: new flag', (s) =>
    s.receivesError().activeFlag().errorInEach('active-flag', [1, 3, 6]),
  ),
  row('7.3.4', 'both', 'Bit 2, 4 or 7 of the error delimiter is 0: new flag', (s) =>
    s.receivesError().errorFrame().errorInEach('error-delimiter', [2, 4, 7]),
  ),

  row('7.4.1', 'both', 'Intermission bit 1 or 2 after a good frame is 0: overload frame', (s) =>
    s.receives(s.frame()).flipEach('intermission', [1, 2]).overloadFrame(),
  ),
  row('7.4.2', 'both', 'EOF bit 7 is 0: overload frame', (s) =>
    s.receives(s.frame()).flip('eof', 7).overloadFrame().expect({ rec: 0 }),
  ),
  row('7.4.3', 'both', 'Bit 8 of an error or overload delimiter is 0: overload frame', (s) => {
    const after = s.each('after', ['error', 'overload']);
    if (after === 'error') s.receivesError().errorFrame();
    else s.receivesOverload().delimiter();
    s.overloadsInDelimiter();
  }),
  row('7.4.4', 'both', 'Bit 1, 3 or 6 of the overload flag is forced to 1: flag', (s) =>
    s.receivesOverload().errorInEach('overload-flag', [1, 3, 6]),
  ),
  row('7.4.5', 'both', 'Bit 2, 4 or 7 of the overload delimiter is 0: flag', (s) =>
    s.receivesOverload().delimiter().errorInEach('overload-delimiter', [2, 4, 7]),
  ),
  row('7.4.6', 'both', 'Intermission bit 1 or 2 after an error frame is 0: overload frame', (s) =>
    s.receivesError().errorFrame().flipEach('intermission', [1, 2]).overloadFrame(),
  ),
  row('7.4.7', 'both', 'Intermission bit 1 or 2 after an overload frame is 0: another one', (s) =>
    s.receivesOverload().delimiter().flipEach('intermission', [1, 2]).overloadFrame(),
  ),

  row(
    '7.5.1',
    'both',
    'Six 0s start inside the passive flag: a frame 8 + 2 bits later gets an ACK',
    (s) =>
      s
        .passiveByRec()
        .receivesError()
        .passiveErrorFrame(`${eachFlagStart(s)} 000000`)
        .upTo('intermission', 2)
        .receives(s.frame()),
  ),
  row('7.5.2', 'both', 'A frame 8 + 2 bits after the passive flag gets an ACK', (s) =>
    s
      .passiveByRec()
      .receivesError()
      .passiveErrorFrame()
      .upTo('intermission', 2)
      .receives(s.frame()),
  ),
  row(
    '7.5.3',
    'both',
    '1, 4 or 7 0s follow the passive flag: a frame 8 + 2 bits later gets an ACK',
    (s) =>
      s
        .passiveByRec()
        .receivesError()
        .passiveFlag()
        .dominant(s.each('zeros', [1, 4, 7]))
        .delimiter()
        .upTo('intermission', 2)
        .receives(s.frame()),
  ),
  row('7.5.4', 'both', 'Nine faulty frames: a passive node never sends an active flag', (s) => {
    s.passiveByRec();
    for (let frame = 0; frame < 9; frame++) s.receivesError().passiveErrorFrame();
  }),
  row(
    '7.5.5',
    'both',
    'Five 0s start inside the passive flag, then 6 + 7 1s and a 0: overload frame',
    (s) =>
      s
        .passiveByRec()
        .receivesError()
        .passiveErrorFrame(`${eachFlagStart(s)} 00000 111111`)
        .overloadsInDelimiter(),
  ),
  row(
    '7.5.6',
    'both',
    "A 0 in a passive node's error delimiter, then 6 + 7 1s and a 0: overload frame",
    (s) => {
      s.passiveByRec().receivesError().passiveErrorFrame();
      s.flipEach('error-delimiter', [2, 4, 7]).passiveErrorFrame();
      s.overloadsInDelimiter();
    },
  ),
  row('7.5.7', 'both', 'The active flag is forced to 1 for 17 bits: a passive flag follows', (s) =>
    s.receivesError().failsFlags(17).passiveErrorFrame().receives(s.frame()),
  ),
];
