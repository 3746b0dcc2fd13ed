// 7.1 and 7.2: a receiver's valid frames and error detection.
import {
  encodeFrame,
  type Field,
  type Frame,
  type FrameFields,
  quantaPerBit,
} from '../../../model/can/index.js';
import { row } from '../case.js';
import { type CaseScript, LEVELS, range } from '../case-script.js';
import { recode } from '../recode.js';
import {
  eachCrc,
  eachCrcEnding,
  eachEnd,
  eachIdAndLength,
  eachLongRichFrame,
  eachRichFrame,
  flipEachStuffBit,
  flipFixedStuffBit,
} from './frames.js';

type Contest = readonly [own: Partial<FrameFields>, winner: Partial<FrameFields>];

const BASE = 0x2a4;
const EXTENDED = (BASE << 18) | 0x15554;
const FOREIGN_BITS = 24;

function eachContest(s: CaseScript): [own: Frame, winner: Frame] {
  const format = s.each('winner', s.node.capabilities.fd ? ['classic', 'fd'] : ['classic']);
  const recessiveRtr = format === 'fd' ? ({ rrs: 1 } as const) : { remote: true };
  const [own, winner] = s.each<Contest>('at', {
    id: [{ id: BASE + 1 }, { id: BASE }],
    'id-extension': [{ id: EXTENDED + 1 }, { id: EXTENDED }],
    srr: [{ id: EXTENDED }, { id: BASE }],
    ide: [{ id: EXTENDED }, { id: BASE, ...recessiveRtr }],
    ...(!s.fd && {
      rtr: [{ id: BASE, remote: true }, { id: BASE }],
      'extended-rtr': [{ id: EXTENDED, remote: true }, { id: EXTENDED }],
    }),
  });
  return [s.frame(own), s.frame({ ...winner, format })];
}

/** A frame of a later format, up to its ACK. Its data bits are `speed` times as fast. */
export function protocolException(s: CaseScript, speed = 2, isRandom = false): CaseScript {
  s.needs(s.node.capabilities.protocolException, 'protocol exception handling');
  s.needsRoom(speed <= quantaPerBit(s.settings.nominal), `bits that are ${speed} times as fast`);
  s.receives(s.frame({ format: 'fd', brs: false })).flip('res');
  const random = s.random();
  const levels = encodeFrame(s.frame({ format: 'fd', data: random.bytes(64) })).slice(32);
  for (let n = 0; n < FOREIGN_BITS * speed; n++) {
    if (n % speed === 0) s.silence('integration', 1);
    const width = s.last.end / speed;
    // Alternating bits keep every 0 clear of the sample point, so only their edges show.
    const level = isRandom ? levels[n].level : LEVELS[n % 2];
    s.last.force(level, (n % speed) * width, ((n % speed) + 1) * width);
  }
  return s.silence('integration', 2).silence('integration', 1, 0);
}

/** The tester sends a frame with one wrong bit in its CRC field, of the level given if need be. */
export function receivesWrong(s: CaseScript, field: Field, index?: number): CaseScript {
  const frame = s.frame(eachCrc(s));
  const level = index === undefined && s.each('level', LEVELS);
  const candidates = encodeFrame(frame).filter(
    (bit) => bit.field === field && !bit.stuff && (bit.index === index || bit.level === level),
  );
  const wrong = eachEnd(s, candidates).index;
  const wire = recode(frame, (bit) => bit.field === field && bit.index === wrong);
  return s.receives(frame, wire).withholdsAck();
}

/** With this ID the node takes the next bit for SOF and a stuff bit for data: only the CRC tells. */
function lostSof(s: CaseScript): CaseScript {
  s.receives(s.frame({ id: 0x001, dlc: 1, data: [0x55] })).bit('sof').tester = 1;
  return s.withholdsAck();
}

export const RECEIVER_FRAMES = [
  row(
    '7.1.1',
    'both',
    'Base frames of five IDs and every length are acknowledged and delivered',
    (s) => s.receives(eachIdAndLength(s, false, true)),
  ),
  row(
    '7.1.2',
    'both',
    'Extended frames of five IDs and every length are acknowledged and delivered',
    (s) => s.receives(eachIdAndLength(s, true, true)),
  ),
  row(
    '7.1.3',
    'both',
    'The node loses at the last ID bit, RTR, SRR or IDE: it receives, then resends',
    (s) => {
      const [own, winner] = eachContest(s);
      s.sends(own).losesTo(winner).resends();
    },
  ),
  row(
    '7.1.4',
    'any',
    'A base frame with RRS = 1, or FDF = 1 for a classic node, is accepted',
    (s) => {
      if (s.fd) return s.receives(s.frame({ rrs: 1, brs: s.each('brs', [false, true]) }));
      s.needs(
        !s.node.capabilities.protocolException,
        'CAN FD, or a node that takes FDF as reserved',
      );
      const frame = s.frame();
      return s.receives(
        frame,
        recode(frame, ({ field }) => field === 'fdf'),
      );
    },
  ),
  row(
    '7.1.5',
    'both',
    'An extended frame with SRR = 0, with r0 or RRS = 1, or both is accepted',
    (s) => {
      const reserved = s.fd ? ({ rrs: 1 } as const) : ({ r0: 1 } as const);
      const bits = s.each('bits', { srr: { srr: 0 }, reserved, both: { srr: 0, ...reserved } });
      s.receives(s.frame({ extended: true, ...bits }));
    },
  ),
  row(
    '7.1.6',
    'any',
    'res = 1, then fast data: no ACK, no flag, and the next frame is received',
    (s) =>
      protocolException(
        s,
        s.each('speed', [2, 8]),
        s.each('data', { alternating: false, random: true }),
      )
        .silence('integration', 11)
        .receives(s.frame({ format: 'classic' })),
  ),
  row(
    '7.1.7',
    'any',
    'After a protocol exception a frame gets an ACK 12 or 11 bits on, but not 10',
    (s) => {
      const gap = s.each('gap', [12, 11, 10]);
      protocolException(s).silence('integration', gap);
      if (gap === 10) s.ignores(s.frame({ format: 'classic' }));
      s.receives(s.frame({ format: 'classic' }));
    },
  ),
  row('7.1.8', 'classic', 'DLC 9 to 15: 8 bytes are delivered, with the DLC as sent', (s) =>
    s.receives(s.frame({ dlc: s.each('dlc', range(9, 15)) })),
  ),
  row('7.1.9', 'both', 'A second frame after 2 or 3 intermission bits gets an ACK', (s) =>
    s
      .receives(s.frame())
      .upTo('intermission', s.each('gap', [2, 3]))
      .receives(s.frame()),
  ),
  row('7.1.10', 'both', 'Base frames rich in stuff bits are received intact', (s) =>
    s.receives(eachRichFrame(s, false, true)),
  ),
  row('7.1.11', 'both', 'Extended frames rich in stuff bits are received intact', (s) =>
    s.receives(eachRichFrame(s, true, true)),
  ),
  row(
    '7.1.12',
    'both',
    'EOF bit 7 is 0: the frame is delivered, and an overload frame follows',
    (s) => s.receives(s.frame()).flip('eof', 7).overloadFrame(),
  ),

  row('7.2.1', 'both', "The node's ACK is forced to 1: flag", (s) =>
    s.receives(s.frame()).flip('ack').errorFrame(),
  ),
  row('7.2.2', 'both', 'Each stuff bit of base frames is inverted: flag', (s) =>
    flipEachStuffBit(s.receives(eachRichFrame(s, false))).errorFrame(),
  ),
  row('7.2.3', 'both', 'Each stuff bit of extended frames is inverted: flag', (s) =>
    flipEachStuffBit(s.receives(eachRichFrame(s, true))).errorFrame(),
  ),
  row('7.2.4', 'fd', 'Each of 1,008 stuff bits in 64-byte payloads is inverted: flag', (s) =>
    flipEachStuffBit(s.receives(eachLongRichFrame(s)), 'data').errorFrame(),
  ),
  row(
    '7.2.5',
    'both',
    'Wrong CRC, lost SOF, wrong stuff count or parity: no ACK, and a late flag',
    (s) => {
      s.each('fault', {
        crc: () => receivesWrong(s, 'crc'),
        sof: () => lostSof(s),
        ...(s.fd && {
          count: () => receivesWrong(s, 'stuff-count', s.each('bit', [1, 2, 3]) - 1),
          parity: () => receivesWrong(s, 'stuff-count', 3),
        }),
      })();
      s.bit('ack').tester = s.each('ack', LEVELS);
      s.errorFrame();
    },
  ),
  row(
    '7.2.6',
    'both',
    'Wrong CRC and a CRC delimiter of 0: one flag, right after the delimiter',
    (s) => receivesWrong(s, 'crc').flip('crc-delimiter').errorFrame(),
  ),
  row('7.2.7', 'both', 'The CRC delimiter is 0: flag', (s) =>
    s.receives(eachCrcEnding(s)).flip('crc-delimiter').errorFrame(),
  ),
  row('7.2.8', 'fd', 'Each fixed stuff bit is inverted, from either level: flag', (s) =>
    flipFixedStuffBit(s, 'receives', 'each').errorFrame(),
  ),
  row('7.2.9', 'both', 'The ACK delimiter is 0: flag', (s) =>
    s.receives(s.frame()).flipAckDelimiter().errorFrame(),
  ),
  row('7.2.10', 'both', 'One of EOF bits 1 to 5 is 0: flag', (s) =>
    s.receives(s.frame()).errorInEach('eof', range(1, 5)),
  ),
  row('7.2.11', 'both', 'EOF bit 6 is 0: flag, and nothing is delivered or overwritten', (s) =>
    s.receives(s.frame()).receives(s.loser()).flip('eof', 6).errorFrame(),
  ),
];
