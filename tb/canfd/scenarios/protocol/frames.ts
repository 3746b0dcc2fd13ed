import {
  encodeFrame,
  type Frame,
  formatFrame,
  makeFrame,
  type WireBit,
} from '../../../../model/can/index.js';
import type { FrameConstraints } from '../../../agents/can/index.js';
import type { Scenario } from '../../scenario.js';
import { sweep } from '../../sweep.js';
import { Rig } from '../rig/rig.js';

const FORMATS: readonly FrameConstraints[] = [
  { format: 'classic', remote: false },
  { format: 'classic', remote: true },
  { format: 'fd', brs: false },
  { format: 'fd', brs: true },
];
const MOST_DRAWS = 10_000;

function bothWays(rig: Rig, frame: Frame): Promise<void> {
  return rig.exchange(`${formatFrame(frame)} in both directions`, frame, frame);
}

function drawUntil(rig: Rig, constraints: FrameConstraints, fits: (bits: WireBit[]) => boolean) {
  for (let draw = 0; draw < MOST_DRAWS; draw++) {
    const frame = rig.frame(constraints);
    if (fits(encodeFrame(frame))) return frame;
  }
  throw new Error(`None of ${MOST_DRAWS} random frames has the stuffing that is sought`);
}

function endsInRunOfFive(bits: WireBit[], level: number): boolean {
  const end = bits.findIndex(({ stuff }) => stuff === 'fixed');
  return bits.slice(end - 5, end).every((bit) => bit.level === level);
}

const formats: Scenario = {
  name: 'frame-formats',
  claim: 'Every format, with base and extended IDs and every DLC, passes in both directions',
  async run(context) {
    const rig = await Rig.start(context);
    for (const format of FORMATS) {
      for (const extended of [false, true]) {
        for (let dlc = 0; dlc <= 15; dlc++) {
          await bothWays(rig, rig.frame({ ...format, extended, dlc }));
        }
      }
    }
    await rig.check('after all formats', { flags: ['TXOK', 'RXOK'], TEC: 0, REC: 0 });
  },
};

const stuffing: Scenario = {
  name: 'frame-stuffing',
  claim:
    'All eight stuff counts under both FD CRCs, a stuff bit after a classic CRC or before res, ' +
    'a run of five before the stuff count, and the densest stuffing pass in both directions',
  async run(context) {
    const { random } = context;
    const rig = await Rig.start(context);
    const dynamic = (bits: WireBit[]) => bits.filter(({ stuff }) => stuff === 'dynamic');
    for (const dlc of [10, 11]) {
      for (let count = 0; count < 8; count++) {
        const hasCount = (bits: WireBit[]) => dynamic(bits).length % 8 === count;
        await bothWays(rig, drawUntil(rig, { format: 'fd', dlc }, hasCount));
      }
    }
    for (const level of [0, 1]) {
      const afterCrc = (bits: WireBit[]) =>
        dynamic(bits).some((bit) => bit.field === 'crc' && bit.index === 14 && bit.level === level);
      await bothWays(rig, drawUntil(rig, { format: 'classic' }, afterCrc));
      for (const brs of [false, true]) {
        const fits = (bits: WireBit[]) => endsInRunOfFive(bits, level);
        await bothWays(rig, drawUntil(rig, { format: 'fd', brs }, fits));
      }
    }
    // Only a recessive RRS lets FDF end a run of five.
    const beforeRes = (bits: WireBit[]) => dynamic(bits).some(({ field }) => field === 'fdf');
    await bothWays(rig, drawUntil(rig, { brs: true, reservedBits: true }, beforeRes));
    for (const byte of [0x00, 0xff, 0x3c]) {
      const id = byte === 0xff ? 0x1fffffff : 0;
      const fields = { id, extended: true, brs: random.chance(0.5) };
      await bothWays(rig, makeFrame({ ...fields, data: Array(64).fill(byte) }));
      await bothWays(rig, makeFrame({ id: id & 0x7ff, data: Array(8).fill(byte) }));
    }
  },
};

const reservedBits: Scenario = {
  name: 'frame-reserved-bits',
  claim: 'SRR and RRS go out as written and are stored as received; r0 and ESI may be recessive',
  async run(context) {
    const rig = await Rig.start(context);
    for (const brs of [false, true]) {
      const fd = (extended: boolean) => rig.frame({ format: 'fd', brs, extended });
      await bothWays(rig, { ...fd(false), rrs: 1 });
      await bothWays(rig, { ...fd(true), rrs: 1 });
      await bothWays(rig, { ...fd(true), srr: 0 });
      await bothWays(rig, { ...fd(true), srr: 0, rrs: 1 });
      await rig.exchange('a frame with ESI', fd(false), { ...fd(true), esi: true });
    }
    for (const remote of [false, true]) {
      const classic = rig.frame({ format: 'classic', extended: true, remote });
      await bothWays(rig, { ...classic, srr: 0 });
      await rig.exchange('a frame with r0 = 1', classic, { ...classic, r0: 1 });
    }
  },
};

/** Pairs of a winner and a loser that first differ at each bit of the arbitration field. */
function contests(rig: Rig): [winner: Frame, loser: Frame][] {
  const { random } = rig;
  const pairs: [Frame, Frame][] = [];
  for (const extended of [false, true]) {
    const width = extended ? 29 : 11;
    for (const bit of sweep(random, 0, width - 1)) {
      const prefix = random.int(0, 2 ** (width - bit - 1) - 1) * 2 ** (bit + 1);
      const withBit = (level: number) =>
        rig.frame({ extended, id: prefix + level * 2 ** bit + random.int(0, 2 ** bit - 1) });
      pairs.push([withBit(0), withBit(1)]);
    }
    const same = { extended, id: random.int(0, 2 ** width - 1) };
    for (const format of ['classic', 'fd'] as const) {
      const data = rig.frame({ ...same, format, remote: false });
      pairs.push([data, rig.frame({ ...same, remote: true })]);
    }
  }
  // A base data frame wins at SRR, and a base remote frame at IDE.
  for (const remote of [false, true]) {
    const id = random.int(0, 0x7ff);
    const longer = rig.frame({ extended: true, id: id * 2 ** 18 + random.int(0, 2 ** 18 - 1) });
    pairs.push([rig.frame({ extended: false, id, remote }), longer]);
  }
  return pairs;
}

const arbitrationWon: Scenario = {
  name: 'frame-arbitration-won',
  claim: 'The core wins arbitration at each bit of the field, and then receives the loser',
  async run(context) {
    const rig = await Rig.start(context);
    for (const [own, rival] of contests(rig)) {
      const what = `${formatFrame(own)} against ${formatFrame(rival)}`;
      const { rivalSent } = await rig.contend(own, rival);
      context.expect(`the partner's attempts, ${what}`, (await rivalSent).attempts, 2);
      await rig.bench.settle();
      await rig.check(what, { heard: [own], stored: [rival], flags: ['TXOK', 'RXOK'] });
    }
  },
};

const arbitrationLost: Scenario = {
  name: 'frame-arbitration-lost',
  claim: 'The core loses arbitration at each bit of the field, stores the winner and tries again',
  async run(context) {
    const rig = await Rig.start(context);
    for (const [rival, own] of contests(rig)) {
      await rig.contend(own, rival);
      await rig.checkAtEnd(`${formatFrame(own)} against ${formatFrame(rival)}`, {
        heard: [own],
        stored: [rival],
        flags: ['ARBLST', 'RXOK', 'TXOK'],
        TEC: 0,
      });
    }
  },
};

const startInIntermission: Scenario = {
  name: 'frame-start-in-intermission',
  claim: 'A dominant third bit of intermission is an SOF, which a pending frame takes as its own',
  async run(context) {
    const rig = await Rig.start(context);
    const [first, second, own] = [rig.frame(), rig.frame(), rig.frame()];
    await rig.play(first, '11', second);
    const both = [first, second];
    await rig.checkAtEnd('two frames, two bits apart', { stored: both, heard: both, errors: [] });

    // The script gives only the SOF, so anything but a frame that joins it is a stuff error.
    await Promise.all([rig.play(first, '110'), rig.bench.bits(3).then(() => rig.request(own))]);
    await rig.checkAtEnd("a frame on another's SOF", { heard: [first, own], errors: [], TRR: 0 });
  },
};

export const FRAME_SCENARIOS = [
  formats,
  stuffing,
  reservedBits,
  arbitrationWon,
  arbitrationLost,
  startInIntermission,
];
