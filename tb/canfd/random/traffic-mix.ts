import type { Frame } from '../../../model/can/index.js';
import { AREA } from '../../../model/canfd/memory-map.js';
import { type CoreParameters, mailboxCount } from '../../../model/canfd/parameters.js';
import { idWord } from '../../../model/canfd/words.js';
import { type FrameConstraints, randomFrame } from '../../agents/can/index.js';
import type { Random } from '../../sim/index.js';
import { ACCEPT_ALL, type IdFilter } from '../driver.js';

const FAMILIAR_IDS = 6;

/** Draws frames and filters around a few IDs, so that filters match and arbitration runs deep. */
export class TrafficMix {
  private readonly familiar: Frame[];

  constructor(private readonly random: Random) {
    this.familiar = Array.from({ length: FAMILIAR_IDS }, () => randomFrame(random));
  }

  frame(random: Random, constraints: FrameConstraints = {}): Frame {
    const reservedBits = random.chance(0.1);
    if (random.chance(0.4)) return randomFrame(random, { reservedBits, ...constraints });
    const { id, extended } = random.pick(this.familiar);
    const flipped = random.chance(0.7) ? 1 << random.int(0, extended ? 28 : 10) : 0;
    return randomFrame(random, { id: id ^ flipped, extended, reservedBits, ...constraints });
  }

  filter(): IdFilter {
    const { random } = this;
    const mask = random.weighted([
      [3, 0xffffffff],
      [2, 0xffe00000],
      [2, random.uint32()],
      [3, random.uint32() & random.uint32() & random.uint32()],
    ]);
    return { id: idWord(random.pick(this.familiar)), mask };
  }

  /** A sparse or dense table of filter pairs or mailboxes; most end in one that takes the rest. */
  filters(parameters: CoreParameters): (IdFilter | undefined)[] {
    const { random } = this;
    const count = random.int(1, mailboxCount(parameters) || AREA.FILTER.most);
    const density = random.pick([0.2, 0.5, 1]);
    const table = Array.from({ length: count }, () =>
      random.chance(density) ? this.filter() : undefined,
    );
    if (random.chance(0.7)) table[count - 1] = ACCEPT_ALL;
    return table;
  }
}
