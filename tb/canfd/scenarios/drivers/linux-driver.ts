// The register accesses of Linux's xilinx_can driver (xlnx,canfd-2.0), with the values that it expects.
import { REG } from '../../../../model/canfd/registers.js';
import type { CheckedHost } from '../rig/checked-host.js';
import { AT_500K_AND_2M, type TimingWords, timingOf, writeTiming } from './bit-timings.js';
import type { Example } from './examples.js';

const { SRR, MSR, SR, ISR, IER, ICR, ESR, TRR, AFR, FSR } = REG;
const ENABLES = 0x00020f53;
const ENABLES_WHILE_POLLING = 0x00020f43;
const ERROR_FLAGS = 0x00020341;

export class LinuxDriver {
  constructor(
    private readonly host: CheckedHost,
    private readonly timing: TimingWords = AT_500K_AND_2M,
  ) {
    host.bench.timing = timingOf(timing);
  }

  async probe(): Promise<void> {
    const { host } = this;
    // Any other value makes it swap the bytes of all later accesses.
    await host.expect(SR, 0x00000001);
    await host.write(0x0a04, 0);
    await host.write(0x0a00, 0);
  }

  async reset(): Promise<void> {
    await this.host.write(SRR, 1);
    await this.host.poll(SR, 1, 1);
  }

  /** It does not wait for the core to join the bus. */
  async start(mode = 0): Promise<void> {
    const { host } = this;
    await this.reset();
    await host.expect(SR, 1, 1);
    await writeTiming(host, this.timing);
    await host.write(IER, ENABLES);
    await host.write(AFR, 1);
    await host.write(MSR, mode);
    await host.write(SRR, 2);
  }

  async open(mode = 0): Promise<void> {
    await this.reset();
    await this.start(mode);
  }

  async transmit({ words }: Example): Promise<void> {
    const { host } = this;
    await host.expect(TRR, 0, 1);
    await host.writeWords(0x100, words);
    await host.write(TRR, 1);
  }

  async txDone(flags = 0x00000002): Promise<void> {
    await this.host.expectFlags(flags);
    await this.host.write(ICR, 0x00000002);
  }

  async rxInterrupt(flags = 0x00000010): Promise<void> {
    const { host } = this;
    await host.expectFlags(flags);
    await host.expect(IER, ENABLES);
    await host.write(IER, ENABLES_WHILE_POLLING);
  }

  /** Reads one frame, at this value of FSR. */
  async rxPoll(status: number, { words }: Example): Promise<void> {
    const { host } = this;
    await host.write(ICR, 0x00000010);
    await host.expect(FSR, status);
    await host.expectElement(0x2100 + 0x48 * (status & 0x3f), words);
    await host.write(FSR, 0x00000080);
  }

  async rxEnd(status: number): Promise<void> {
    const { host } = this;
    await host.write(ICR, 0x00000010);
    await host.expect(FSR, status);
    await host.expect(IER, ENABLES_WHILE_POLLING);
    await host.write(IER, ENABLES);
  }

  async errorInterrupt(flags: number, errors: number): Promise<void> {
    const { host } = this;
    await host.expectFlags(flags);
    await host.write(ICR, flags & ERROR_FLAGS);
    await host.expect(ESR, errors);
    await host.write(ESR, errors);
  }

  async sleepInterrupt(flags: number): Promise<void> {
    await this.host.expect(ISR, flags, 0x00000c00);
    await this.host.write(ICR, 0x00000c00);
  }
}
