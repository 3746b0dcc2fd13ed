import { REG } from '../../../../model/canfd/registers.js';
import { MAILBOX_GROUPS } from '../../driver.js';
import type { Rig } from '../rig/rig.js';

/** By CSB:HCB. */
const STATES = ['Inactive', 'Active', 'Invalid', 'Full'] as const;
export type MailboxState = (typeof STATES)[number];

export interface Control {
  /** HCB. */
  readonly active: boolean;
  /** Writes 1 to CSB. */
  readonly release?: boolean;
}

/** One mailbox's bits of RCS and IERBF. */
export class Mailbox {
  private readonly group: (typeof MAILBOX_GROUPS)[number];
  private readonly bit: number;

  constructor(
    private readonly rig: Rig,
    readonly index: number,
  ) {
    this.group = MAILBOX_GROUPS[index >> 4];
    this.bit = 1 << (index & 15);
  }

  async state(): Promise<MailboxState> {
    const { CSB, HCB } = await this.rig.driver.read(this.group);
    return STATES[(CSB & this.bit ? 2 : 0) + (HCB & this.bit ? 1 : 0)];
  }

  async expect(state: MailboxState): Promise<void> {
    this.rig.expect(`the state of mailbox ${this.index}`, await this.state(), state);
  }

  /** One write, which deactivates the other mailboxes of the group. */
  write({ active, release = false }: Control): Promise<void> {
    const { bit } = this;
    return this.rig.driver.write(this.group, { CSB: release ? bit : 0, HCB: active ? bit : 0 });
  }

  /** Lets either this mailbox alone set RXBFL, or all the others. */
  async enableFlag(which: 'own' | 'others'): Promise<void> {
    for (const [number, register] of [REG.IERBF0, REG.IERBF1].entries()) {
      const own = this.index >> 5 === number ? 1 << (this.index & 31) : 0;
      await this.rig.host.write(register, which === 'own' ? own : ~own);
    }
  }
}
