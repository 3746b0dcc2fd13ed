import { AREA, addressOf } from '../../../../model/canfd/memory-map.js';
import { REG } from '../../../../model/canfd/registers.js';
import { idWord } from '../../../../model/canfd/words.js';
import { ACCEPT_ALL, flagMask, MAILBOX_GROUPS } from '../../driver.js';
import { MAILBOX_MODE } from '../../needs.js';
import type { Scenario } from '../../scenario.js';
import { ALL_BITS } from '../rig/checked-host.js';
import { Rig, times } from '../rig/rig.js';
import { entryCount, takerOf } from './entries.js';
import { type Control, Mailbox, type MailboxState } from './mailbox-control.js';

const [RXOK, RXBFL, RXBOFLW] = [flagMask('RXOK'), flagMask('RXBFL'), flagMask('RXBOFLW')];
const lastStored = (index: number): number => index << REG.ISR.fields.RXLRM_BI.lsb;
const overflowAt = (index: number): number => RXBOFLW | (index << REG.ISR.fields.RXBOFLW_BI.lsb);

const states: Scenario = {
  name: 'mailbox-states',
  claim:
    'Every mailbox goes through all four states by every transition, and receives only while Active',
  needs: MAILBOX_MODE,
  async run(context) {
    const rig = await Rig.startPolled(context);
    const { driver, host, parameters } = rig;
    await driver.setFilters([]);
    let latest = 0;
    for (const box of times(entryCount(parameters), (index) => new Mailbox(rig, index))) {
      const offer = async (flags: number): Promise<void> => {
        await host.write(REG.ICR, ALL_BITS);
        await rig.deliver(rig.shortFrame({ extended: false, maxLength: 0 }));
        if (flags === RXOK) latest = box.index;
        await host.expectFlags(flags | lastStored(latest));
      };
      const step = async (write: Control, state: MailboxState) => {
        await box.write(write);
        await box.expect(state);
      };

      await step({ active: true }, 'Active');
      await step({ active: false }, 'Inactive');
      await offer(0);
      await step({ active: true, release: true }, 'Active');
      await offer(RXOK);
      await step({ active: true }, 'Full');
      await step({ active: false }, 'Invalid');
      await offer(0);
      await step({ active: true }, 'Full');
      await offer(overflowAt(box.index));
      await step({ active: true, release: true }, 'Active');
      await offer(RXOK);
      await step({ active: false }, 'Invalid');
      await step({ active: true, release: true }, 'Active');
      await offer(RXOK);
      if (box.index % 2) await step({ active: false }, 'Invalid');
      await step({ active: false, release: true }, 'Inactive');
    }
  },
};

const overflow: Scenario = {
  name: 'mailbox-overflow',
  claim:
    'Frames fill the Active mailboxes in order; then they are lost, and the highest Full match is named',
  needs: MAILBOX_MODE,
  async run(context) {
    const rig = await Rig.startPolled(context);
    const { driver, host, deliver, random, parameters } = rig;
    const count = entryCount(parameters);
    const frames = times(count, () => rig.shortFrame());
    await deliver(...frames);
    await host.expectFlags(RXOK | lastStored(count - 1));
    await deliver(rig.shortFrame());
    await host.expectFlags(RXOK | lastStored(count - 1) | overflowAt(count - 1));

    // The index follows the latest overflow. An Invalid mailbox plays no part.
    const top = MAILBOX_GROUPS[count / 16 - 1];
    const kept = random.int(1, 15);
    await driver.write(top, { HCB: 2 ** kept - 1 });
    await driver.write(REG.ICR, { CRXOK: 1 });
    await deliver(rig.shortFrame());
    await host.expectFlags(lastStored(count - 1) | overflowAt(count - 17 + kept));
    await driver.write(REG.ICR, { CRXBOFLW: 1 });
    await host.expectFlags(lastStored(count - 1));

    // One Active mailbox between Full ones takes the frame, and there is no overflow.
    const free = random.int(1, 14);
    frames[free] = rig.shortFrame();
    await driver.write(REG.RCS0, { CSB: 1 << free, HCB: 0xffff });
    await driver.write(top, { HCB: 0xffff });
    await deliver(frames[free]);
    await host.expectFlags(RXOK | lastStored(free));

    await deliver(rig.shortFrame());
    await host.expectFlags(RXOK | lastStored(free) | overflowAt(count - 1));
    await driver.stop();
    await host.expectFlags(0);
    await rig.expectStored(frames);
  },
};

const fullFlag: Scenario = {
  name: 'mailbox-full-flag',
  claim: 'Each mailbox sets RXBFL through its own IERBF bit only, and only as it becomes Full',
  needs: MAILBOX_MODE,
  async run(context) {
    const rig = await Rig.startPolled(context);
    const { driver, host, parameters } = rig;
    await driver.setFilters([]);
    for (const box of times(entryCount(parameters), (index) => new Mailbox(rig, index))) {
      for (const enabled of ['others', 'own'] as const) {
        await box.enableFlag(enabled);
        await host.expect(REG.ISR, 0, RXBFL);
        await box.write({ active: true, release: true });
        await rig.deliver(rig.shortFrame({ extended: false, maxLength: 0 }));
        await host.expectFlags(RXOK | lastStored(box.index) | (enabled === 'own' ? RXBFL : 0));
        await host.write(REG.ICR, ALL_BITS);
      }
      await box.write({ active: false, release: true });
    }
  },
};

const idReplaced: Scenario = {
  name: 'mailbox-id-replaced',
  claim: 'The received ID word replaces the programmed one, and is what later frames must match',
  needs: MAILBOX_MODE,
  async run(context) {
    const rig = await Rig.startPolled(context);
    const { driver, host, random, parameters, expect } = rig;
    const index = random.int(0, entryCount(parameters) - 1);
    const [programmed, received] = [0x100, 0x1ff].map((id) =>
      rig.shortFrame({ id, extended: false }),
    );
    const filters = times(index + 1, (n) =>
      n === index ? { ...ACCEPT_ALL, id: idWord(programmed) } : undefined,
    );
    await driver.setFilters(filters);
    expect('the mailbox', await takerOf(rig, received), index);
    await host.expect(addressOf(AREA.MAILBOX, index), idWord(received));

    await host.write(addressOf(AREA.MAILBOX_MASK, index), ALL_BITS);
    expect('the taker of the ID first programmed', await takerOf(rig, programmed), undefined);
    expect('the taker of the ID received', await takerOf(rig, received), index);
  },
};

export const MAILBOX_SCENARIOS = [states, overflow, fullFlag, idReplaced];
