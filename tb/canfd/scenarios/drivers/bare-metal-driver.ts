// The register accesses of the vendor's bare-metal driver (XCanFd), with the values that it expects.
import { hasFifos, mailboxCount } from '../../../../model/canfd/parameters.js';
import { REG } from '../../../../model/canfd/registers.js';
import { MAILBOX_GROUPS } from '../../driver.js';
import type { ScenarioContext } from '../../scenario.js';
import type { CheckedHost } from '../rig/checked-host.js';
import { type TimingWords, timingOf } from './bit-timings.js';

const { SRR, MSR, BRPR, BTR, DP_BRPR, DP_BTR, SR, ISR, IER, ICR, ESR, TRR, TCR, AFR, FSR, RCS0 } =
  REG;

/** 600 cycles per bit in both phases, with SJW above TS2. */
const TEST_TIMING: TimingWords = { BRPR: 0x1d, BTR: 0x0003020f, DP_BRPR: 0x1d, DP_BTR: 0x0003020f };
const MODE_BITS = { Normal: 0, Sleep: 1, Loopback: 2, Snoop: 4 };
export type Mode = keyof typeof MODE_BITS | 'Configuration';

export class BareMetalDriver {
  private readonly hasFifos: boolean;

  constructor(
    private readonly host: CheckedHost,
    private readonly expect: ScenarioContext['expect'],
  ) {
    this.hasFifos = hasFifos(host.bench.parameters);
  }

  async mode(): Promise<Mode | `${Mode} with PEE`> {
    const { CONFIG, SLEEP, NORMAL, SNOOP, PEE_CONFIG } = await this.host.bench.driver.read(SR);
    const running = NORMAL ? (SNOOP ? 'Snoop' : 'Normal') : 'Loopback';
    const mode = CONFIG ? 'Configuration' : SLEEP ? 'Sleep' : running;
    return PEE_CONFIG ? `${mode} with PEE` : mode;
  }

  /** Enters the mode from the one given, and waits for it. */
  async enter(mode: Mode, from: Mode): Promise<void> {
    const { host, expect } = this;
    expect('the mode', await this.mode(), from);
    const kept = (await host.read(MSR)) & 0xf8;
    const isDirect = [from, mode].sort().join() === 'Normal,Sleep';
    if (!isDirect) {
      await host.write(SRR, 0);
      // It looks once, and gives up silently on any other answer.
      expect('the mode straight after CEN = 0', await this.mode(), 'Configuration');
    }
    if (mode === 'Configuration') return;
    await host.write(MSR, kept | MODE_BITS[mode]);
    if (!isDirect) await host.write(SRR, 2);
    while ((await this.mode()) !== mode) await host.bench.bits(0.25);
  }

  /** It writes the filters in mailbox mode too. */
  async initialise(): Promise<void> {
    const { host } = this;
    await host.write(SRR, 1);
    for (let n = 0; n < 32; n++) {
      await host.expect(AFR, 0);
      await host.writeWords(0x0a00 + 8 * n, [0, 0]);
    }
  }

  async setTiming(words = TEST_TIMING): Promise<void> {
    const { host } = this;
    host.bench.timing = timingOf(words);
    await host.expect(SR, 1);
    await host.write(BRPR, words.BRPR);
    await host.expect(SR, 1);
    await host.write(BTR, words.BTR);
    await host.expect(SR, 1);
    await host.expect(DP_BRPR, 0);
    await host.write(DP_BRPR, words.DP_BRPR);
    await host.expect(SR, 1);
    await host.write(DP_BTR, words.DP_BTR);
  }

  async enterLoopback(): Promise<void> {
    await this.host.expect(MSR, 0);
    await this.enter('Loopback', 'Configuration');
    await this.host.expect(SR, 0x002, 0x20f);
  }

  /** Enables all filters, or activates all mailboxes for the ID word 0x80000000. */
  async setUpReception(): Promise<void> {
    const { host } = this;
    if (this.hasFifos) {
      await host.expect(AFR, 0);
      await host.write(AFR, 0);
      await host.expect(AFR, 0);
      await host.write(AFR, 0xffffffff);
    }
    for (let n = 0; n < mailboxCount(host.bench.parameters); n++) {
      const control = MAILBOX_GROUPS[n >> 4];
      const bit = 1 << (n & 15);
      await host.expect(control, bit - 1);
      await host.expect(control, bit - 1);
      await host.write(0x2f00 + 4 * n, 0xffffffff);
      await host.write(0x2100 + 0x48 * n, 0x80000000);
      await host.write(control, (await host.read(control)) | bit);
      if (n % 16 === 15) await host.expect(control, 0x0000ffff);
    }
  }

  /** Fills a buffer, while none is pending. */
  async fill(buffer: number, [id, dlc, ...data]: readonly number[]): Promise<void> {
    const { host } = this;
    const address = 0x100 + 0x48 * buffer;
    await host.expect(TRR, 0);
    await host.expect(TRR, 0);
    await host.writeWords(address, [id, dlc]);
    await host.expect(address + 4, dlc);
    await host.writeWords(address + 8, data);
  }

  async send(words: readonly number[]): Promise<void> {
    await this.fill(0, words);
    await this.host.expect(TRR, 0);
    await this.host.write(TRR, 1);
  }

  /** Reads the first frame since the reset. It does not retry. */
  async receive(words: readonly number[]): Promise<void> {
    const { host } = this;
    if (this.hasFifos) {
      await host.expect(FSR, 0x00000100);
      await host.expectElement(0x2100, words);
      await host.expect(FSR, 0x00000100);
      await host.write(FSR, 0x00000180);
    } else {
      await host.expect(ISR, 0, ISR.fields.RXLRM_BI.mask);
      await host.expect(RCS0, 0x0001ffff);
      await host.expectElement(0x2100, words);
      await host.write(RCS0, 0x0001ffff);
      await host.expect(RCS0, 0x0000ffff);
    }
  }

  /** Waits for the line and runs the handler. Gives the flags that it handled. */
  async handleInterrupt(callbacks: (flags: number) => Promise<void>): Promise<number> {
    const { host } = this;
    await host.bench.interrupt();
    const flags = (await host.read(ISR)) & (await host.read(IER));
    if (flags & ISR.fields.ERROR.mask) await host.write(ESR, await host.read(ESR));
    await callbacks(flags);
    await host.write(ICR, flags & (await host.read(ISR)));
    return flags;
  }

  /** Its answer to bus-off and to a protocol exception. The poll has no time limit. */
  async requeue(pending: number): Promise<void> {
    const { host } = this;
    await host.expect(TRR, pending);
    await host.write(TCR, pending);
    await host.poll(TRR, ~0, 0, 0);
    await host.write(TRR, pending);
  }

  async cancel(buffer: number): Promise<void> {
    const { host } = this;
    const bit = 1 << buffer;
    await host.expect(TRR, bit, bit);
    if (!((await host.read(TCR)) & bit)) await host.write(TCR, bit);
    await host.poll(TCR, bit, 0);
  }
}
