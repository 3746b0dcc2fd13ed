// 8.3 to 8.5: a transmitter's error frames, overload frames, passive state and bus-off.
import { row } from '../case.js';
import type { CaseScript } from '../case-script.js';
import { eachJoiningFrame } from './frames.js';
import { eachFlagStart } from './receiver-signalling.js';

const IDLE_BITS = 11;
const RECOVERY_SEQUENCES = 128;
/** The standard sets no upper limit. This one is too short for a count that has started again. */
const RECOVERY_TIMEOUT = 32 * IDLE_BITS;
const RECOVERED = { tec: 0, rec: 0, errorState: 'active' } as const;

/** The first of two frames, long enough for the host to request the second meanwhile. */
function sendsFirstOfTwo(s: CaseScript): CaseScript {
  s.needs((s.node.capabilities.txBuffers ?? 1) > 1, 'two TX buffers');
  return s
    .passiveByTec()
    .sends(s.frame({ dlc: 8, brs: false }))
    .queues(s.loser());
}

/** The runs of 1s that end a recovery, and not a bit sooner. */
function eachRecovery(s: CaseScript): number[] {
  return s.each('ones', {
    unbroken: [RECOVERY_SEQUENCES * IDLE_BITS],
    broken: [10, 21, ...Array(RECOVERY_SEQUENCES - 1).fill(IDLE_BITS)],
  });
}

export const TRANSMITTER_SIGNALLING = [
  row(
    '8.3.1',
    'both',
    "1, 4 or 7 more 0s follow the node's flag: one error frame, then a resend",
    (s) =>
      s
        .sendsError()
        .longErrorFrame(s.each('zeros', [1, 4, 7]))
        .resends(),
  ),
  row(
    '8.3.2',
    'both',
    'Intermission bit 3 after the error frame is 0: resend without an SOF',
    (s) => s.sends(eachJoiningFrame(s)).flip('data').errorFrame().upTo('intermission', 2).joins(),
  ),
  row('8.3.3', 'both', 'Bit 1, 4 or 6 of the active flag is forced to 1: new flag', (s) =>
    s.sendsError().activeFlag().errorInEach('active-flag', [1, 4, 6]).resends(),
  ),
  row('8.3.4', 'both', 'Bit 2, 4 or 7 of the error delimiter is 0: new flag', (s) =>
    s.sendsError().errorFrame().errorInEach('error-delimiter', [2, 4, 7]).resends(),
  ),

  row(
    '8.4.1',
    'both',
    "Intermission bit 1 or 2 after a passive node's frame is 0: overload frame",
    (s) => s.passiveByTec().sends(s.frame()).flipEach('intermission', [1, 2]).overloadFrame(),
  ),
  row(
    '8.4.2',
    'both',
    "Bit 8 of a passive node's error or overload delimiter is 0: overload frame",
    (s) => {
      const after = s.each('after', ['error', 'overload']);
      s.passiveByTec().sendsError().passiveErrorFrame();
      if (after === 'overload') s.overloads().delimiter();
      s.overloadsInDelimiter().suspend().resends();
    },
  ),
  row(
    '8.4.3',
    'both',
    'An error frame, an overload frame, a 0 in intermission bit 3: resend without SOF',
    (s) =>
      s
        .sends(eachJoiningFrame(s))
        .flip('data')
        .errorFrame()
        .overloads()
        .delimiter()
        .upTo('intermission', 2)
        .joins(),
  ),
  row('8.4.4', 'both', 'Bit 1, 2 or 6 of the overload flag is forced to 1: flag', (s) =>
    s.sendsOverload().errorInEach('overload-flag', [1, 2, 6]),
  ),
  row('8.4.5', 'both', 'Bit 2, 4 or 7 of the overload delimiter is 0: flag', (s) =>
    s.sendsOverload().delimiter().errorInEach('overload-delimiter', [2, 4, 7]),
  ),

  row(
    '8.5.1',
    'both',
    'Six 0s start inside the passive flag: a frame 8 + 3 bits later gets an ACK',
    (s) =>
      s
        .passiveByTec()
        .sendsError()
        .passiveErrorFrame(`${eachFlagStart(s)} 000000`)
        .receives(s.loser())
        .resends(),
  ),
  row(
    '8.5.2',
    'both',
    'Six 0s overlay the passive flag: a frame 8 + 2 bits later gets an ACK',
    (s) =>
      s
        .passiveByTec()
        .sendsError()
        .passiveErrorFrame('000000')
        .upTo('intermission', 2)
        .receives(s.loser())
        .resends(),
  ),
  row(
    '8.5.3',
    'both',
    '1, 4 or 7 0s follow the passive flag, then a frame: ACK, and a resend 11 bits on',
    (s) =>
      s
        .passiveByTec()
        .sendsError()
        .passiveFlag()
        .dominant(s.each('zeros', [1, 4, 7]))
        .delimiter()
        .receives(s.loser())
        .resends(),
  ),
  row('8.5.4', 'both', 'A frame starts in suspend bit 1, 4 or 8: ACK', (s) =>
    s
      .passiveByTec()
      .sends(s.frame())
      .suspend(s.each('bit', [1, 4, 8]) - 1)
      .receives(s.frame()),
  ),
  row('8.5.5', 'both', "A passive node's frame fails: it resends after 8 suspend bits", (s) =>
    s.passiveByTec().sendsError().passiveErrorFrame().suspend().resends(),
  ),
  row(
    '8.5.6',
    'both',
    'An overload frame follows the first of two frames: the second waits 8 bits more',
    (s) => sendsFirstOfTwo(s).overloads().delimiter().suspend().resends(),
  ),
  row('8.5.7', 'both', 'Two frames are pending: the second waits for 8 suspend bits', (s) =>
    sendsFirstOfTwo(s).suspend().resends(),
  ),
  row('8.5.8', 'both', 'A passive node loses arbitration: it resends without suspend', (s) =>
    s.passiveByTec().sends(s.frame()).losesTo(s.winner()).resends(),
  ),
  row(
    '8.5.9',
    'both',
    'A lower-priority frame starts in intermission bit 3 or in suspend: ACK, then resend',
    (s) => {
      s.passiveByTec().sendsError().passiveErrorFrame();
      const bit = s.each('in', { intermission: 0, suspend1: 1, suspend7: 7 });
      if (bit === 0) s.upTo('intermission', 2);
      else s.suspend(bit - 1);
      s.receives(s.loser()).resends();
    },
  ),
  row(
    '8.5.10',
    'both',
    'TEC goes from 0 to 263: no more frames, no ACK, and counters 0 after recovery',
    (s) => {
      s.sendsError().failsFlags(16).passiveFlag().dominant(112).delimiter().expect({ tec: 248 });
      s.suspend().resends();
      if ((s.node.capabilities.txBuffers ?? 1) > 1) s.queues(s.loser());
      s.overloads().flip('overload-flag').passiveErrorFrame();
      s.overloads().flip('overload-flag').silence('bus-off', 40).expect({ errorState: 'bus-off' });
      // TX may be released at the sample point that takes the node off the bus.
      const flag = s.bit('overload-flag');
      s.bits[s.bits.lastIndexOf(flag) + 1].lead = flag.phase2;
      s.ignores(s.frame()).recovers();
      s.silence('bus-off', RECOVERY_SEQUENCES * IDLE_BITS).silence('idle', RECOVERY_TIMEOUT);
      s.expect(RECOVERED).receives(s.frame());
    },
  ),
  row('8.5.11', 'both', 'Bus-off ends no sooner than after 128 sequences of 11 1s', (s) => {
    s.sendsOverload().dominant(256).recovers();
    for (const ones of eachRecovery(s)) s.silence('bus-off', 1, 0).silence('bus-off', ones);
    if (s.each('frame', ['on-time', 'early']) === 'early')
      s.upTo(s.before(s.last)).ignores(s.frame());
    s.silence('idle', RECOVERY_TIMEOUT).receives(s.frame()).expect(RECOVERED);
  }),
  row(
    '8.5.12',
    'both',
    'The passive flag meets five 0s, five 1s and six 0s: it ends after those',
    (s) =>
      s
        .passiveByTec()
        .sendsError()
        .passiveErrorFrame('00000 11111 000000')
        .overloadsInDelimiter()
        .suspend()
        .resends(),
  ),
  row(
    '8.5.13',
    'both',
    "A 0 in a passive node's error delimiter, then 6 + 7 1s and a 0: overload frame",
    (s) => {
      s.passiveByTec().sendsError().passiveErrorFrame();
      s.flipEach('error-delimiter', [2, 4, 7]).passiveErrorFrame();
      s.overloadsInDelimiter().suspend().resends();
    },
  ),
  row(
    '8.5.14',
    'both',
    'Six 0s follow the passive flag: resend 31 bits after the faulty bit',
    (s) => s.passiveByTec().sendsError().passiveFlag().dominant(6).delimiter().suspend().resends(),
  ),
  row(
    '8.5.15',
    'both',
    'The active flag is forced to 1 for 16 bits: a passive flag, suspend and a resend',
    (s) => s.sendsError().failsFlags(16).passiveErrorFrame().suspend().resends(),
  ),
];
