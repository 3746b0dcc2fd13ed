import type { BitTiming, Frame, TimingLimits } from '../../model/can/index.js';
import { AREA, type Area, addressOf } from '../../model/canfd/memory-map.js';
import { type CoreParameters, hasFifos, mailboxCount } from '../../model/canfd/parameters.js';
import {
  type Field,
  type FieldValues,
  getField,
  lowBits,
  maskOf,
  pack,
  type Register,
  unpack,
} from '../../model/canfd/register-access.js';
import { type InterruptFlag, REG } from '../../model/canfd/registers.js';
import {
  dataWordCount,
  dataWords,
  fillData,
  formatBits,
  frameOfHeader,
  idWord,
  WORD,
} from '../../model/canfd/words.js';
import type { HostPort } from '../agents/host-port.js';
import { type Simulation, us } from '../sim/index.js';

/** The registers hold each value minus 1. With `**`, V8 would store all timings as doubles. */
const largest = (field: Field): number => 1 << field.width;

export const TIMING_LIMITS: TimingLimits = {
  nominal: {
    prescaler: largest(REG.BRPR.fields.BRP),
    tseg1: largest(REG.BTR.fields.TS1),
    tseg2: largest(REG.BTR.fields.TS2),
    sjw: largest(REG.BTR.fields.SJW),
    minCycles: 8,
  },
  data: {
    prescaler: largest(REG.DP_BRPR.fields.DP_BRP),
    tseg1: largest(REG.DP_BTR.fields.DP_TS1),
    tseg2: largest(REG.DP_BTR.fields.DP_TS2),
    sjw: largest(REG.DP_BTR.fields.DP_SJW),
    minCycles: 5,
  },
};

export type ModeBits = FieldValues<keyof typeof REG.MSR.fields>;

/** ID words: a mask bit of 1 means "compare". */
export interface IdFilter {
  readonly id: number;
  readonly mask: number;
}

export const ACCEPT_ALL: IdFilter = { id: 0, mask: 0 };

export interface TxOptions {
  /** Logs a TX event with this message marker. */
  readonly marker?: number;
}

export interface ReceivedFrame {
  readonly frame: Frame;
  readonly timestamp: number;
  readonly filter: number;
  readonly source: 'fifo-0' | 'fifo-1' | 'mailbox';
  /** The FIFO slot or the mailbox. */
  readonly index: number;
}

export interface TxEvent extends Record<keyof typeof WORD.EVENT_DLC.fields, number> {
  readonly idWord: number;
}

export function flagMask(...flags: InterruptFlag[]): number {
  return flags.reduce((mask, flag) => mask | REG.ISR.fields[flag].mask, 0) >>> 0;
}

export const ALL_FLAGS = maskOf(REG.IER);
export const MAILBOX_GROUPS = [REG.RCS0, REG.RCS1, REG.RCS2] as const;
const GROUP_SIZE = REG.RCS0.fields.HCB.width;
const POLL_INTERVAL = us(1);

/** What firmware would do, through the host bus alone. */
export class CanFdDriver {
  constructor(
    readonly host: HostPort,
    readonly parameters: CoreParameters,
    private readonly sim: Simulation,
  ) {}

  readWord(register: Register): Promise<number> {
    return this.host.read32(register.offset);
  }

  writeWord(register: Register, word: number): Promise<void> {
    return this.host.write32(register.offset, word >>> 0);
  }

  async read<Name extends string>(register: Register<Name>): Promise<Record<Name, number>> {
    return unpack(register, await this.readWord(register));
  }

  /** Fields that are not named are written as 0. */
  write<Name extends string>(
    register: Register<Name>,
    fields: FieldValues<NoInfer<Name>>,
  ): Promise<void> {
    return this.writeWord(register, pack(register, fields));
  }

  /** Reads the register until `done` accepts it. */
  async poll<Name extends string>(
    register: Register<Name>,
    done: (fields: Record<Name, number>) => boolean,
  ): Promise<Record<Name, number>> {
    for (;;) {
      const fields = await this.read(register);
      if (done(fields)) return fields;
      await this.sim.timer(POLL_INTERVAL);
    }
  }

  softReset(): Promise<void> {
    return this.write(REG.SRR, { SRST: 1 });
  }

  /** Needs Configuration mode. */
  async configure({ nominal, data, tdcOffset }: BitTiming, mode: ModeBits = {}): Promise<void> {
    await this.write(REG.MSR, mode);
    await this.write(REG.BRPR, { BRP: nominal.prescaler - 1 });
    await this.write(REG.BTR, {
      TS1: nominal.tseg1 - 1,
      TS2: nominal.tseg2 - 1,
      SJW: nominal.sjw - 1,
    });
    await this.write(REG.DP_BRPR, {
      DP_BRP: data.prescaler - 1,
      TDC: Number(tdcOffset !== undefined),
      TDCOFF: tdcOffset,
    });
    await this.write(REG.DP_BTR, {
      DP_TS1: data.tseg1 - 1,
      DP_TS2: data.tseg2 - 1,
      DP_SJW: data.sjw - 1,
    });
  }

  /** Sets CEN and waits until the core has joined the bus. */
  async start(): Promise<void> {
    await this.write(REG.SRR, { CEN: 1 });
    await this.poll(REG.SR, ({ CONFIG }) => CONFIG === 0);
  }

  stop(): Promise<void> {
    return this.write(REG.SRR, { CEN: 0 });
  }

  /** Programs and enables filter pairs, or mailboxes, by index. A gap stays disabled. */
  async setFilters(filters: readonly (IdFilter | undefined)[]): Promise<void> {
    const enabled = (first: number, count: number): number =>
      filters.slice(first, first + count).reduce((bits, f, n) => (f ? bits | (1 << n) : bits), 0);
    const groups = this.mailboxGroups();
    const fifos = hasFifos(this.parameters);

    if (fifos) await this.writeWord(REG.AFR, 0);
    for (const group of groups) await this.write(group, { CSB: lowBits(GROUP_SIZE), HCB: 0 });
    for (const [index, filter] of filters.entries()) {
      if (filter) await this.writeFilter(index, filter);
    }
    if (fifos) await this.writeWord(REG.AFR, enabled(0, AREA.FILTER.most));
    for (const [n, group] of groups.entries()) {
      await this.write(group, { HCB: enabled(n * GROUP_SIZE, GROUP_SIZE) });
    }
  }

  /** The pair must be disabled, or the mailbox Inactive. */
  async writeFilter(index: number, { id, mask }: IdFilter): Promise<void> {
    const [maskAddress, idAddress] = hasFifos(this.parameters)
      ? [addressOf(AREA.FILTER, index, 0), addressOf(AREA.FILTER, index, 1)]
      : [addressOf(AREA.MAILBOX_MASK, index), addressOf(AREA.MAILBOX, index)];
    await this.host.write32(maskAddress, mask >>> 0);
    await this.host.write32(idAddress, id >>> 0);
  }

  acceptAll(): Promise<void> {
    return this.setFilters(Array(mailboxCount(this.parameters) || 1).fill(ACCEPT_ALL));
  }

  enableInterrupts(...flags: InterruptFlag[]): Promise<void> {
    return this.writeWord(REG.IER, flagMask(...flags));
  }

  /** Reads ISR and clears the flags that it showed. */
  async takeInterrupts(): Promise<Record<keyof typeof REG.ISR.fields, number>> {
    const word = await this.readWord(REG.ISR);
    if (word & ALL_FLAGS) await this.writeWord(REG.ICR, word & ALL_FLAGS);
    return unpack(REG.ISR, word);
  }

  /** Reads ESR and clears the errors that it showed. */
  async takeErrors(): Promise<(keyof typeof REG.ESR.fields)[]> {
    const errors = await this.read(REG.ESR);
    await this.write(REG.ESR, errors);
    return (Object.keys(errors) as (keyof typeof errors)[]).filter((name) => errors[name]);
  }

  /** Fills a TX buffer, which must be free, without requesting it. */
  async load(buffer: number, frame: Frame, { marker }: TxOptions = {}): Promise<void> {
    const event = pack(WORD.TX_DLC, { EFC: Number(marker !== undefined), MM: marker });
    const words = [idWord(frame), (formatBits(frame) | event) >>> 0, ...dataWords(frame.data)];
    for (const [index, word] of words.entries()) {
      await this.host.write32(addressOf(AREA.TX_BUFFER, buffer, index), word);
    }
  }

  /** Requests the buffers in one write, so that they compete. */
  request(...buffers: number[]): Promise<void> {
    return this.writeWord(REG.TRR, bufferMask(...buffers));
  }

  cancel(...buffers: number[]): Promise<void> {
    return this.writeWord(REG.TCR, bufferMask(...buffers));
  }

  async freeBuffers(): Promise<number[]> {
    const pending = await this.readWord(REG.TRR);
    const all = Array.from({ length: this.parameters.NUM_OF_TX_BUF }, (_, buffer) => buffer);
    return all.filter((buffer) => !(pending & (1 << buffer)));
  }

  /** Requests the frame from the lowest free buffer, waiting for one if need be, and names it. */
  async queue(frame: Frame, options?: TxOptions): Promise<number> {
    const all = lowBits(this.parameters.NUM_OF_TX_BUF);
    const { RR } = await this.poll(REG.TRR, (fields) => fields.RR !== all);
    const buffer = lowestBit(~RR);
    await this.load(buffer, frame, options);
    await this.request(buffer);
    return buffer;
  }

  /** Waits until the core has given these buffers back; with none named, all of them. */
  async served(...buffers: number[]): Promise<void> {
    const mask = buffers.length > 0 ? bufferMask(...buffers) : ~0;
    await this.poll(REG.TRR, ({ RR }) => (RR & mask) === 0);
  }

  async send(frame: Frame, options?: TxOptions): Promise<void> {
    await this.served(await this.queue(frame, options));
  }

  /** Reads and releases one stored frame: FIFO 0 before FIFO 1, or the lowest Full mailbox. */
  receive(): Promise<ReceivedFrame | undefined> {
    return hasFifos(this.parameters) ? this.receiveFromFifo() : this.receiveFromMailbox();
  }

  async receiveAll(): Promise<ReceivedFrame[]> {
    const frames: ReceivedFrame[] = [];
    for (let next = await this.receive(); next; next = await this.receive()) frames.push(next);
    return frames;
  }

  /** Reads and releases the oldest TX event. */
  async takeEvent(): Promise<TxEvent | undefined> {
    const { TXE_FL, TXE_RI } = await this.read(REG.TXE_FSR);
    if (TXE_FL === 0) return undefined;
    const id = await this.host.read32(addressOf(AREA.TX_EVENT, TXE_RI, 0));
    const dlc = await this.host.read32(addressOf(AREA.TX_EVENT, TXE_RI, 1));
    await this.write(REG.TXE_FSR, { TXE_IRI: 1 });
    return { idWord: id, ...unpack(WORD.EVENT_DLC, dlc) };
  }

  private mailboxGroups(): (typeof MAILBOX_GROUPS)[number][] {
    return MAILBOX_GROUPS.slice(0, mailboxCount(this.parameters) / GROUP_SIZE);
  }

  private async receiveFromFifo(): Promise<ReceivedFrame | undefined> {
    const { FL, RI, FL_1, RI_1 } = await this.read(REG.FSR);
    if (FL === 0 && FL_1 === 0) return undefined;
    const received = await (FL > 0
      ? this.readElement(AREA.RX_FIFO_0, 'fifo-0', RI)
      : this.readElement(AREA.RX_FIFO_1, 'fifo-1', RI_1));
    await this.write(REG.FSR, FL > 0 ? { IRI: 1 } : { IRI_1: 1 });
    return received;
  }

  private async receiveFromMailbox(): Promise<ReceivedFrame | undefined> {
    for (const [n, group] of this.mailboxGroups().entries()) {
      const { CSB, HCB } = await this.read(group);
      if (CSB === 0) continue;
      const bit = lowestBit(CSB);
      const received = await this.readElement(AREA.MAILBOX, 'mailbox', n * GROUP_SIZE + bit);
      await this.write(group, { CSB: 1 << bit, HCB });
      return received;
    }
    return undefined;
  }

  private async readElement(
    area: Area,
    source: ReceivedFrame['source'],
    index: number,
  ): Promise<ReceivedFrame> {
    const id = await this.host.read32(addressOf(area, index, 0));
    const dlc = await this.host.read32(addressOf(area, index, 1));
    const frame = frameOfHeader(id, dlc, 'rx');
    const words: number[] = [];
    for (let word = 0; word < dataWordCount(frame); word++) {
      words.push(await this.host.read32(addressOf(area, index, 2 + word)));
    }
    const { TIMESTAMP, FILTER } = WORD.RX_DLC.fields;
    const [timestamp, filter] = [getField(TIMESTAMP, dlc), getField(FILTER, dlc)];
    return { frame: fillData(frame, words), timestamp, filter, source, index };
  }
}

/** The bits of these TX buffers, as in TRR. */
export function bufferMask(...buffers: number[]): number {
  return buffers.reduce((mask, buffer) => mask | (1 << buffer), 0) >>> 0;
}

function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}
