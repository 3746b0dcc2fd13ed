import type { Frame } from '../../../../model/can/index.js';
import { AREA, addressOf } from '../../../../model/canfd/memory-map.js';
import { REG } from '../../../../model/canfd/registers.js';
import { dataWords, formatBits, idWord } from '../../../../model/canfd/words.js';
import { randomFrame } from '../../../agents/can/index.js';
import { ACCEPT_ALL, flagMask } from '../../driver.js';
import { FIFO_MODE, MAILBOX_MODE } from '../../needs.js';
import type { Scenario } from '../../scenario.js';
import { createRaceRig, runRace } from '../registers/race.js';
import { ALL_BITS } from '../rig/checked-host.js';
import { nextElement } from './elements.js';
import { entryCount } from './entries.js';
import { FIFOS, type Fifo, framesFor, startSplit, stateOf } from './fifos.js';
import { type Control, Mailbox, type MailboxState } from './mailbox-control.js';

const release = (fifo: Fifo): Scenario => ({
  name: `rx-race-release-${fifo.number}`,
  claim: `A release from FIFO ${fifo.number} and a store both count, in whichever cycles they fall`,
  needs: fifo.needs,
  async run(context) {
    const rig = await createRaceRig(context);
    const { host, partner, expect } = rig;
    const [frame] = framesFor(rig, fifo, 1);
    await startSplit(rig, 1);
    await rig.deliver(frame);
    await runRace(rig, {
      prepare: () => host.write(REG.ICR, ALL_BITS),
      stimulus: () => partner.send(frame),
      access: () => host.write(REG.FSR, fifo.release.mask),
      // The watermark tells whether the FIFO ever held both frames.
      async outcome() {
        expect('the fill level', (await stateOf(rig, fifo)).level, 1);
        return (await host.read(REG.ISR)) & fifo.watermarkFlag.mask
          ? 'store first'
          : 'release first';
      },
      early: 'release first',
      late: 'store first',
    });
    await rig.expectStored([frame]);
  },
});

const releaseWhenFull = (fifo: Fifo): Scenario => ({
  name: `rx-race-release-full-${fifo.number}`,
  claim: `A frame that meets a release from a full FIFO ${fifo.number} is either stored or flagged as lost`,
  needs: fifo.needs,
  async run(context) {
    const rig = await createRaceRig(context);
    const { host, partner, parameters, expect } = rig;
    const depth = fifo.area.count(parameters);
    const [frame] = framesFor(rig, fifo, 1);
    const held: Frame[] = [];
    await startSplit(rig);
    await runRace(rig, {
      async prepare() {
        const missing = framesFor(rig, fifo, depth - held.length);
        held.push(...missing);
        await rig.deliver(...missing);
        await host.write(REG.ICR, ALL_BITS);
      },
      stimulus: () => partner.send(frame),
      access: () => host.write(REG.FSR, fifo.release.mask),
      async outcome() {
        const isStored = (await stateOf(rig, fifo)).level === depth;
        const flags = (await host.read(REG.ISR)) & (flagMask('RXOK') | fifo.overflowFlag.mask);
        expect(
          'RXOK or the overflow flag',
          flags,
          isStored ? flagMask('RXOK') : fifo.overflowFlag.mask,
        );
        held.shift();
        if (isStored) held.push(frame);
        return isStored ? 'stored' : 'lost';
      },
      early: 'stored',
      late: 'lost',
    });
    await rig.expectStored(held);
  },
});

const releaseWhenEmpty: Scenario = {
  name: 'rx-race-release-empty',
  claim: 'A release that meets the first store into an empty FIFO takes that frame or does nothing',
  needs: FIFO_MODE,
  async run(context) {
    const rig = await createRaceRig(context);
    const { bench, driver, partner } = rig;
    const frame = rig.shortFrame();
    await bench.start();
    await runRace(rig, {
      prepare: () => driver.receiveAll(),
      stimulus: () => partner.send(frame),
      access: () => driver.write(REG.FSR, { IRI: 1 }),
      outcome: async () => (await driver.read(REG.FSR)).FL,
      early: 1,
      late: 0,
    });
  },
};

const ramAccess: Scenario = {
  name: 'rx-race-ram-access',
  claim:
    'While a frame is stored, a read of its element gives the old or the new word, and a write elsewhere arrives',
  async run(context) {
    const rig = await createRaceRig(context);
    const { bench, host, partner, random } = rig;
    const frame = randomFrame(random, { brs: true, dlc: random.int(9, 12) });
    const words = dataWords(frame.data);
    const index = random.int(0, words.length - 1);
    const trial = { read: 0, word: 0, written: 0 };
    await bench.start();
    await runRace(rig, {
      async prepare() {
        trial.read = (await nextElement(rig)) + 8 + 4 * index;
        trial.written = random.uint32();
        await host.write(trial.read, ~words[index]);
      },
      stimulus: () => partner.send(frame),
      async access() {
        trial.word = await host.read(trial.read);
        await host.write(AREA.TX_BUFFER.base, trial.written);
      },
      async outcome() {
        await host.expect(AREA.TX_BUFFER.base, trial.written);
        await rig.expectStored([frame]);
        return trial.word;
      },
      early: ~words[index] >>> 0,
      late: words[index],
    });
  },
};

const shutDown = (name: string, what: string, word: number): Scenario => ({
  name: `rx-race-${name}`,
  claim: `${what} in the cycles of a store leaves the element whole or untouched, never half written`,
  async run(context) {
    const rig = await createRaceRig(context);
    const { bench, host, partner } = rig;
    const frame = rig.shortFrame({ dlc: 8, maxLength: 8, remote: false });
    const words = [idWord(frame), formatBits(frame), ...dataWords(frame.data)];
    const old = words.map((stored) => ~stored >>> 0);
    // It acknowledges once the core has left the bus.
    await bench.partner();
    await runRace(rig, {
      async prepare() {
        await rig.driver.softReset();
        await bench.start({ filters: [ACCEPT_ALL] });
        await host.writeWords(0x2100, old);
      },
      stimulus: () => partner.send(frame),
      access: () => host.write(REG.SRR, word),
      async outcome() {
        const isUntouched = (await host.read(0x2100)) === old[0];
        await host.expectElement(0x2100, isUntouched ? old : words);
        await rig.expectStored(isUntouched || word & REG.SRR.fields.SRST.mask ? [] : [frame]);
        return isUntouched ? 'untouched' : 'whole';
      },
      early: 'untouched',
      late: 'whole',
    });
  },
});

const filterChange = (
  name: string,
  before: number,
  after: number,
  outcomes: string[],
): Scenario => ({
  name: `rx-race-filter-${name}`,
  claim: `A frame during which the host ${name}s a filter is stored once, by the old or the new AFR`,
  needs: FIFO_MODE,
  async run(context) {
    const rig = await createRaceRig(context);
    const { bench, driver, host, partner, random } = rig;
    const frame = rig.shortFrame();
    const changing = random.int(0, 30);
    const last = 1 << 31;
    await bench.start({ filters: Array(32).fill(ACCEPT_ALL) });
    await runRace(rig, {
      prepare: () => host.write(REG.AFR, last | (before << changing)),
      stimulus: () => partner.send(frame),
      access: () => host.write(REG.AFR, last | (after << changing)),
      async outcome() {
        const names = { [changing]: 'that filter', 31: 'the last filter' };
        return (await driver.receiveAll()).map(({ filter }) => names[filter] ?? filter).join();
      },
      early: outcomes[0],
      late: outcomes[1],
    });
  },
});

interface MailboxRace {
  readonly name: string;
  readonly claim: string;
  readonly from: 'Inactive' | 'Active' | 'Full';
  readonly write: Control;
  /** The state afterwards, and the flag that the frame has set. */
  readonly early: `${MailboxState}, ${string}`;
  readonly late: `${MailboxState}, ${string}`;
}

const MAILBOX_RACES: MailboxRace[] = [
  {
    name: 'activate',
    claim: 'A mailbox that is activated during a frame stores it whole or not at all',
    from: 'Inactive',
    write: { active: true },
    early: 'Full, RXOK',
    late: 'Active, no flag',
  },
  {
    name: 'deactivate',
    claim: 'A mailbox that is deactivated during a frame ends Inactive and untouched, or Invalid',
    from: 'Active',
    write: { active: false },
    early: 'Inactive, no flag',
    late: 'Invalid, RXOK',
  },
  {
    name: 'release',
    claim: 'A frame during which a Full mailbox is released is either stored or flagged as lost',
    from: 'Full',
    write: { active: true, release: true },
    early: 'Full, RXOK',
    late: 'Active, RXBOFLW',
  },
  {
    name: 'store',
    claim: 'An RCS write in the cycles of a store clears CSB only once the core has set it',
    from: 'Active',
    write: { active: true, release: true },
    early: 'Full, RXOK',
    late: 'Active, RXOK',
  },
];

/** The data word of the mailbox shows whether a frame has reached it. */
function mailboxRace({ name, claim, from, write, early, late }: MailboxRace): Scenario {
  return {
    name: `mailbox-race-${name}`,
    claim,
    needs: MAILBOX_MODE,
    async run(context) {
      const rig = await createRaceRig(context);
      const { bench, driver, host, partner, random, parameters } = rig;
      const box = new Mailbox(rig, random.int(0, entryCount(parameters) - 1));
      const frame = rig.shortFrame({ dlc: 1, remote: false });
      const data = addressOf(AREA.MAILBOX, box.index, 2);
      await bench.start({ filters: [] });
      await driver.writeFilter(box.index, ACCEPT_ALL);
      await runRace<string>(rig, {
        async prepare() {
          await box.write({ active: from !== 'Inactive', release: true });
          if (from === 'Full') await rig.deliver('123#');
          await host.write(data, ALL_BITS);
          await host.write(REG.ICR, ALL_BITS);
        },
        stimulus: () => partner.send(frame),
        access: () => box.write(write),
        async outcome() {
          const isr = await driver.read(REG.ISR);
          const flags = (['RXOK', 'RXBOFLW'] as const).filter((flag) => isr[flag]);
          await host.expect(data, isr.RXOK ? dataWords(frame.data)[0] : ALL_BITS);
          return `${await box.state()}, ${flags.join() || 'no flag'}`;
        },
        early,
        late,
      });
    },
  };
}

export const RX_RACE_SCENARIOS = [
  ...FIFOS.map(release),
  ...FIFOS.map(releaseWhenFull),
  releaseWhenEmpty,
  ramAccess,
  shutDown('stop', 'A write of CEN = 0', 0),
  shutDown('soft-reset', 'A soft reset', 1),
  filterChange('enable', 0, 1, ['that filter', 'the last filter']),
  filterChange('disable', 1, 0, ['the last filter', 'that filter']),
  ...MAILBOX_RACES.map(mailboxRace),
];
