import { type AccessRules, type AccessTable, accessTable } from './access-rules.js';
import { counterBits, type StatusChange, statusBits } from './engine-link.js';
import type { Match } from './matching.js';
import { AREA, type Area } from './memory-map.js';
import { type CoreParameters, hasFifo1, hasFifos } from './parameters.js';
import { type Field, fieldsOf, getField, type Register } from './register-access.js';
import { ESTAT, REG } from './registers.js';
import { RINGS, type Ring, RX_FIFO_0, RX_FIFO_1, ringOf, TX_EVENTS } from './rings.js';
import { EVENT_TYPE } from './words.js';

/** What becomes of a received frame. `entry` is the filter pair or mailbox that matched. */
export type Delivery =
  | { readonly kind: 'stored'; readonly area: Area; readonly entry: number; readonly slot: number }
  | { readonly kind: 'lost'; readonly area: Area; readonly entry: number }
  | { readonly kind: 'refused' };

/** A filter pair is never full, and an Invalid mailbox counts as inactive. */
export type EntryState = 'inactive' | 'active' | 'full';

const { SRR, MSR, SR, ECR, ESR, ISR, IER, ICR, TSR, TRR, TCR, IETRS, IETCS } = REG;
const MODE = MSR.fields;
const STATUS = SR.fields;
const FLAG = ISR.fields;
const MODE_BITS = STATUS.NORMAL.mask | STATUS.SNOOP.mask | STATUS.LBACK.mask | STATUS.SLEEP.mask;
const MAILBOX_GROUPS = [REG.RCS0, REG.RCS1, REG.RCS2];
const { HCB, CSB } = REG.RCS0.fields;
const CORE_CHANGES = Object.values<Register>(REG).filter((register) =>
  fieldsOf(register).some(({ access }) => ['RO', 'W1C', 'W1S'].includes(access)),
);

/**
 * The registers of the core, and all that changes them: host accesses, and what the engine and the
 * buffer managers report. It has no notion of time, so the timestamp counter is its owner's, and so
 * is the message memory.
 */
export class Controller {
  private edgeWhileAsleep = false;
  /** Snoop mode admits Sleep only straight from Configuration mode. */
  private sleepsBeforeSnoop = false;

  constructor(
    readonly parameters: CoreParameters,
    readonly table: AccessTable = accessTable(parameters),
    /** By word address, signed. `map` would give V8 two kinds of array. */
    private readonly words: number[] = Array.from(table, (rules) => rules?.reset ?? 0),
  ) {}

  clone(): Controller {
    const copy = new Controller(this.parameters, this.table, this.words.slice());
    copy.edgeWhileAsleep = this.edgeWhileAsleep;
    copy.sleepsBeforeSnoop = this.sleepsBeforeSnoop;
    return copy;
  }

  /** Equal for controllers that have had the same writes and now behave alike. */
  key(): string {
    const words = CORE_CHANGES.map((register) => this.word(register));
    return `${words.join()},${+this.edgeWhileAsleep}${+this.sleepsBeforeSnoop}`;
  }

  read(offset: number): number {
    const index = offset >> 2;
    return index < this.words.length ? this.words[index] >>> 0 : 0;
  }

  get(register: Register, field: Field): number {
    return getField(field, this.word(register));
  }

  get enabled(): boolean {
    return this.get(SRR, SRR.fields.CEN) === 1;
  }

  /** The flags that drive the interrupt line. */
  get interrupts(): number {
    return this.word(ISR) & this.word(IER);
  }

  /** The pending flags that this write would acknowledge. Any of them lowers the line for a clock. */
  acknowledgedBy(offset: number, data: number): number {
    if (offset === ICR.offset) return this.interrupts & data;
    if (offset === IER.offset) return this.interrupts & ~data;
    const disables =
      offset === SRR.offset && !(data & (SRR.fields.CEN.mask | SRR.fields.SRST.mask));
    const flags = this.table[ISR.offset >> 2] as AccessRules;
    return disables ? this.interrupts & flags.clearedByDisable : 0;
  }

  /** Returns those write-only bits of `data` that had an effect. */
  write(offset: number, data: number): number {
    const rules = this.table[offset >> 2];
    if (rules === undefined) return 0;
    const replaced = rules.RW | (this.enabled ? 0 : rules.CFG);
    const kept = this.word(rules.register) & ~replaced & ~(data & rules.W1C);
    this.put(rules.register, kept | (data & (replaced | this.settable(rules))));
    const acted = this.act(rules.register, data & rules.WO);
    this.settle();
    return acted;
  }

  reset(): void {
    this.restore(() => ~0);
  }

  /** True from a report until `settle`, if the level flags or Sleep mode must follow it. */
  get unsettled(): boolean {
    if (this.sleepsBeforeSnoop || this.changesSleep()) return true;
    return (this.levelFlags() & ~this.word(ISR)) !== 0;
  }

  /** Brings up to date the state that follows from other state. */
  settle(): void {
    this.raise(this.levelFlags());
    if (this.changesSleep()) {
      const wakes = this.get(SR, STATUS.SLEEP) === 1;
      this.put(SR, (this.word(SR) & ~MODE_BITS) | (wakes ? this.awakeMode() : STATUS.SLEEP.mask));
      this.raise(wakes ? FLAG.WKUP.mask : FLAG.SLP.mask);
      if (wakes) this.set(MSR, MODE.SLEEP, 0);
    }
    this.edgeWhileAsleep = false;
    this.sleepsBeforeSnoop = false;
  }

  raise(flags: number): void {
    this.put(ISR, this.word(ISR) | flags);
  }

  showStatus({ status, flags, errors, idleEdge }: StatusChange): void {
    if (status.activity === 'integrating') return;
    const starts = this.get(SR, STATUS.CONFIG) === 1;
    this.put(SR, statusBits(status) | (starts ? this.awakeMode() : this.word(SR) & MODE_BITS));
    this.put(ECR, counterBits(status));
    this.put(ESR, this.word(ESR) | errors);
    this.raise(flags);
    if (status.errorState !== 'bus-off') this.set(MSR, MODE.SBR, 0);
    if (starts) this.sleepsBeforeSnoop = this.has(MODE.SNOOP) && this.has(MODE.SLEEP);
    this.edgeWhileAsleep ||= idleEdge && this.get(SR, STATUS.SLEEP) === 1;
  }

  /** Clears the RR and CR bits of these buffers. */
  serve(buffers: number): void {
    if (buffers & this.word(TRR) & this.word(IETRS)) this.raise(FLAG.TXRRS.mask);
    if (buffers & this.word(TCR) & this.word(IETCS)) this.raise(FLAG.TXCRS.mask);
    this.put(TRR, this.word(TRR) & ~buffers);
    this.put(TCR, this.word(TCR) & ~buffers);
  }

  /** Whether the running attempt of this buffer is its last, whatever the result. */
  isLastAttempt(buffer: number): boolean {
    return this.has(MODE.DAR) || (this.word(TCR) & (1 << buffer)) !== 0;
  }

  failAttempt(buffer: number): void {
    if (this.isLastAttempt(buffer)) this.serve(1 << buffer);
  }

  eventType(buffer: number): number {
    return this.isLastAttempt(buffer) ? EVENT_TYPE.despiteCancelOrDar : EVENT_TYPE.plain;
  }

  completeAttempt(buffer: number, event: 'none' | 'stored' | 'lost'): void {
    if (event !== 'none') this.fill(TX_EVENTS, event);
    this.serve(1 << buffer);
    this.raise(FLAG.TXOK.mask);
  }

  /** The slot that a FIFO fills next, unless it is full. */
  freeSlot({ area, status, level, readIndex }: Ring): number | undefined {
    const [depth, filled] = [area.count(this.parameters), this.get(status, level)];
    return filled < depth ? (this.get(status, readIndex) + filled) % depth : undefined;
  }

  /** Whether a FIFO slot or a mailbox holds something that the host has not released. */
  holds(area: Area, slot: number): boolean {
    const ring = ringOf(area);
    if (ring === undefined) return this.mailboxBit(slot, CSB);
    const depth = area.count(this.parameters);
    const age = (slot - this.get(ring.status, ring.readIndex) + depth) % depth;
    return age < this.get(ring.status, ring.level);
  }

  entryState(entry: number): EntryState {
    if (hasFifos(this.parameters)) return this.word(REG.AFR) & (1 << entry) ? 'active' : 'inactive';
    if (!this.mailboxBit(entry, HCB)) return 'inactive';
    return this.mailboxBit(entry, CSB) ? 'full' : 'active';
  }

  /** Decides, and changes nothing. */
  route(match: Match): Delivery {
    if (match.kind === 'none') return { kind: 'refused' };
    const entry = match.index;
    let area = AREA.MAILBOX;
    let slot = match.kind === 'taken' ? entry : undefined;
    if (hasFifos(this.parameters)) {
      const upper = hasFifo1(this.parameters) && entry > this.get(REG.WMR, REG.WMR.fields.RXFP);
      const ring = upper ? RX_FIFO_1 : RX_FIFO_0;
      [area, slot] = [ring.area, this.freeSlot(ring)];
    }
    if (slot === undefined) return { kind: 'lost', area, entry };
    return { kind: 'stored', area, entry, slot };
  }

  deliver(delivery: Delivery): void {
    if (delivery.kind === 'refused') return;
    const { kind, area, entry } = delivery;
    const ring = ringOf(area);
    if (kind === 'stored') this.raise(FLAG.RXOK.mask);
    if (ring !== undefined) {
      this.fill(ring, kind);
    } else if (kind === 'stored') {
      this.fillMailbox(entry);
    } else {
      this.raise(FLAG.RXBOFLW.mask);
      this.set(ISR, FLAG.RXBOFLW_BI, entry);
    }
  }

  private word(register: Register): number {
    return this.words[register.offset >> 2];
  }

  private put(register: Register, word: number): void {
    this.words[register.offset >> 2] = word | 0;
  }

  private set(register: Register, field: Field, value: number): void {
    this.put(register, (this.word(register) & ~field.mask) | (value << field.lsb));
  }

  private has(mode: Field): boolean {
    return (this.word(MSR) & mode.mask) !== 0;
  }

  private settable({ register, W1S }: AccessRules): number {
    if (register === TRR) return this.has(MODE.SNOOP) ? 0 : W1S;
    if (register === TCR) return this.word(TRR);
    return this.get(SR, STATUS.ESTAT) === ESTAT['bus-off'] ? W1S : 0;
  }

  /** What a write does beyond storing its bits. */
  private act(register: Register, bits: number): number {
    switch (register) {
      case SRR:
        if (bits) this.reset();
        else if (!this.enabled) this.restore((rules) => rules.clearedByDisable);
        return bits;
      case MSR:
        if (this.has(MODE.SNOOP)) for (const held of [TRR, TCR]) this.put(held, 0);
        return 0;
      case ICR:
        return this.clearFlags(bits);
      case TSR:
        return this.enabled ? bits : 0;
      default:
        return bits === 0 ? 0 : this.release(register, bits);
    }
  }

  private restore(bitsOf: (rules: AccessRules) => number): void {
    for (const rules of this.table) {
      if (rules === undefined) continue;
      const bits = bitsOf(rules);
      this.put(rules.register, (this.word(rules.register) & ~bits) | (rules.reset & bits));
    }
    this.edgeWhileAsleep = false;
    this.sleepsBeforeSnoop = false;
  }

  private clearFlags(flags: number): number {
    const cleared = this.word(ISR) & flags & ~this.levelFlags();
    this.put(ISR, this.word(ISR) & ~cleared);
    if (cleared & FLAG.RXBOFLW.mask) this.set(ISR, FLAG.RXBOFLW_BI, 0);
    return cleared;
  }

  private release(register: Register, bits: number): number {
    let released = 0;
    for (const { area, status, level, readIndex, release } of RINGS) {
      if (status !== register || !(bits & release.mask) || this.get(status, level) === 0) continue;
      this.set(status, level, this.get(status, level) - 1);
      this.set(status, readIndex, (this.get(status, readIndex) + 1) % area.count(this.parameters));
      released |= release.mask;
    }
    return released;
  }

  private fill({ status, level, overflowFlag }: Ring, outcome: 'stored' | 'lost'): void {
    if (outcome === 'lost') this.raise(overflowFlag.mask);
    else this.set(status, level, this.get(status, level) + 1);
  }

  private mailboxBit(mailbox: number, field: Field): boolean {
    const group = MAILBOX_GROUPS[Math.floor(mailbox / field.width)];
    return (this.get(group, field) & (1 << (mailbox % field.width))) !== 0;
  }

  private fillMailbox(mailbox: number): void {
    const group = MAILBOX_GROUPS[Math.floor(mailbox / CSB.width)];
    this.set(group, CSB, this.get(group, CSB) | (1 << (mailbox % CSB.width)));
    this.set(ISR, FLAG.RXLRM_BI, mailbox);
    const enables = this.word(mailbox < 32 ? REG.IERBF0 : REG.IERBF1);
    if (enables & (1 << (mailbox % 32))) this.raise(FLAG.RXBFL.mask);
  }

  private levelFlags(): number {
    let flags = 0;
    for (const { status, level, settings, watermark, watermarkFlag } of RINGS) {
      if (this.get(status, level) > this.get(settings, watermark)) flags |= watermarkFlag.mask;
    }
    return flags;
  }

  private awakeMode(): number {
    if (this.has(MODE.LBACK)) return STATUS.LBACK.mask;
    return STATUS.NORMAL.mask | (this.has(MODE.SNOOP) ? STATUS.SNOOP.mask : 0);
  }

  private changesSleep(): boolean {
    const quiet = this.has(MODE.SLEEP) && this.get(SR, STATUS.BIDLE) === 1 && this.word(TRR) === 0;
    if (this.get(SR, STATUS.SLEEP) === 1) return !quiet || this.edgeWhileAsleep;
    return quiet && !this.has(MODE.LBACK) && (this.sleepsBeforeSnoop || !this.has(MODE.SNOOP));
  }
}
