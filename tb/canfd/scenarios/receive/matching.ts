import { REG } from '../../../../model/canfd/registers.js';
import { idWord, WORD } from '../../../../model/canfd/words.js';
import { ACCEPT_ALL } from '../../driver.js';
import { FIFO_1, FIFO_MODE } from '../../needs.js';
import type { Scenario } from '../../scenario.js';
import { ALL_BITS } from '../rig/checked-host.js';
import { Rig, times } from '../rig/rig.js';
import { entryCount, exactly, REJECT_ALL, takerOf } from './entries.js';

const { ID, IDE } = WORD.ID.fields;
const EMPTY = { maxLength: 0 };

const everyEntry: Scenario = {
  name: 'rx-match-every-entry',
  claim: 'Every filter pair or mailbox takes the frame that fits its own ID under its own mask',
  async run(context) {
    const rig = await Rig.create(context);
    const { bench, random, parameters, expect } = rig;
    const count = entryCount(parameters);
    const bases = random.shuffle(times(0x800, (base) => base)).slice(0, count);
    const frames = bases.map((base) =>
      rig.shortFrame({ extended: true, id: [base << 18, ((base + 1) << 18) - 1] }),
    );
    // Each ID is wrong in all the bits that its mask leaves out, so no other mask would do.
    const filters = frames.map((frame) => {
      const mask = random.uint32() | ID.mask | IDE.mask;
      return { mask, id: idWord(frame) ^ ~mask };
    });
    await bench.start({ filters });
    for (const entry of random.shuffle(times(count, (index) => index))) {
      expect('the entry that took the frame', await takerOf(rig, frames[entry]), entry);
    }
  },
};

const firstMatch: Scenario = {
  name: 'rx-match-first',
  claim: 'Of the enabled filter pairs or Active mailboxes that match, the lowest takes the frame',
  async run(context) {
    const rig = await Rig.startPolled(context);
    const { driver, host, parameters, expect } = rig;
    const count = entryCount(parameters);
    await driver.setFilters(times(count, () => ACCEPT_ALL));
    for (let lowest = 0; lowest <= count; lowest++) {
      const enabled = (first: number): number =>
        lowest - first > 31 ? 0 : ~0 << Math.max(0, lowest - first);
      await host.write(REG.AFR, enabled(0));
      for (const [group, register] of [REG.RCS0, REG.RCS1, REG.RCS2].entries()) {
        await driver.write(register, { HCB: enabled(16 * group) & 0xffff });
      }
      const taker = await takerOf(rig, rig.shortFrame(EMPTY));
      expect('the entry that took the frame', taker, lowest < count ? lowest : undefined);
    }
  },
};

const maskBits: Scenario = {
  name: 'rx-match-mask-bits',
  claim: 'Each mask bit compares its own bit of the ID word at 1, and ignores it at 0',
  async run(context) {
    const rig = await Rig.startPolled(context);
    const { driver, expect } = rig;
    for (let bit = 0; bit < 32; bit++) {
      for (const extended of [false, true]) {
        const frame = rig.shortFrame({ ...EMPTY, extended, reservedBits: true });
        const id = idWord(frame) ^ (1 << bit);
        await driver.setFilters([
          { id, mask: (1 << bit) | IDE.mask },
          { id, mask: ~(1 << bit) },
        ]);
        expect(`the taker of a frame that differs in bit ${bit}`, await takerOf(rig, frame), 1);
      }
    }
  },
};

const upperBitsOnly: Scenario = {
  name: 'rx-match-amide',
  claim: 'With AMIDE = 0 only bits 31:20 are compared, in standard and extended frames alike',
  async run(context) {
    const rig = await Rig.startPolled(context);
    const { driver, expect } = rig;
    const mask = ~IDE.mask;
    for (const extended of [false, true]) {
      for (let bit = 20; bit < 32; bit++) {
        const frame = rig.shortFrame({ ...EMPTY, extended, reservedBits: true });
        await driver.setFilters([
          { id: idWord(frame) ^ (1 << bit), mask },
          { id: idWord(frame) ^ 0x000fffff, mask },
        ]);
        expect('the entry that is wrong in bits 19:0 only', await takerOf(rig, frame), 1);
      }
    }
  },
};

const noMatch: Scenario = {
  name: 'rx-match-none',
  claim:
    'With no match, or nothing enabled, a frame is acknowledged but sets no flag and is not stored',
  async run(context) {
    const rig = await Rig.startPolled(context);
    const { bench, driver, host, partner, parameters, expect } = rig;
    // Disabling leaves the entries that accept everything in place.
    for (const filters of [[], times(entryCount(parameters), () => REJECT_ALL)]) {
      await driver.setFilters(filters);
      for (const frame of times(4, () => rig.shortFrame())) {
        expect('the attempts', (await partner.send(frame)).attempts, 1);
      }
      await bench.settle();
      await host.expectFlags(0);
      await rig.expectStored([]);
      await host.expectWords(0x2104, [0, 0]);
    }
  },
};

const partition: Scenario = {
  name: 'rx-filter-partition',
  claim: 'For every RXFP, that filter feeds FIFO 0 and the next one FIFO 1',
  needs: FIFO_1,
  async run(context) {
    const rig = await Rig.create(context);
    const { bench, driver, random, expect } = rig;
    const frames = times(32, (id) => rig.shortFrame({ ...EMPTY, id, extended: false }));
    await bench.configure({ filters: frames.map(exactly) });
    for (let RXFP = 0; RXFP < 32; RXFP++) {
      await driver.stop();
      await driver.write(REG.WMR, { RXFP });
      await driver.start();
      for (const filter of [RXFP, (RXFP + 1) % 32, random.int(0, 31)]) {
        await rig.deliver(frames[filter]);
        const received = await driver.receive();
        const source = filter <= RXFP ? 'fifo-0' : 'fifo-1';
        expect('the filter', received?.filter, filter);
        expect(`the FIFO of filter ${filter} at RXFP = ${RXFP}`, received?.source, source);
      }
    }
  },
};

const changeWhileRunning: Scenario = {
  name: 'rx-filter-reprogram',
  claim:
    'A disabled filter pair can be rewritten under traffic without disturbing the enabled ones',
  needs: FIFO_MODE,
  async run(context) {
    const rig = await Rig.startPolled(context, { filters: times(32, () => ACCEPT_ALL) });
    const { driver, host, partner, random, expect } = rig;
    await host.write(REG.AFR, 0x80000000);
    const frames = times(10, () => rig.shortFrame());
    const delivery = rig.deliver(...frames);
    while (partner.pending > 0) {
      await driver.writeFilter(random.int(0, 30), {
        id: random.uint32(),
        mask: random.pick([0, ALL_BITS]),
      });
    }
    await delivery;
    const filters = (await driver.receiveAll()).map(({ filter }) => filter);
    expect(
      'the filters that matched',
      filters,
      times(frames.length, () => 31),
    );
  },
};

export const MATCHING_SCENARIOS = [
  everyEntry,
  firstMatch,
  maskBits,
  upperBitsOnly,
  noMatch,
  partition,
  changeWhileRunning,
];
