import type { Controller, Delivery } from '../../../model/canfd/controller.js';
import { eventWords, logsEvent, receivedWords } from '../../../model/canfd/elements.js';
import { scan, VERDICT } from '../../../model/canfd/matching.js';
import { AREA, type Area, type Location } from '../../../model/canfd/memory-map.js';
import { hasFifos, mailboxCount } from '../../../model/canfd/parameters.js';
import { REG } from '../../../model/canfd/registers.js';
import { TX_EVENTS } from '../../../model/canfd/rings.js';
import { idWord } from '../../../model/canfd/words.js';
import type { ClockGrid } from '../../sim/clocks/clock-grid.js';
import {
  type Change,
  type Effect,
  effectKey,
  effectOf,
  type SlotWrite,
  slotWriteOf,
} from './effects.js';
import type { HostMemory } from './host-memory.js';
import {
  afterFilling,
  combine,
  type EntryVersions,
  historyKey,
  type MatchHistory,
  verdictsOf,
} from './match-history.js';
import {
  type BusFrame,
  StoredMemory,
  type Value,
  valuesOf,
  type Word,
  withStamp,
} from './stored-memory.js';
import type { CrossingWindows } from './windows.js';

/** What all views have in common. */
export interface Setting {
  readonly hostMemory: HostMemory;
  readonly windows: CrossingWindows;
  /** One host clock, rounded up. */
  readonly hostPeriod: number;
  readonly hostClock: ClockGrid;
}

/** An edge that the interrupt line has yet to make. Rises and falls alternate. */
export interface LineChange {
  /**
   * `flag`: a flag has become pending, and the line rises by `due`.
   * `acknowledge`: a write has acknowledged a pending flag, and the line falls exactly at `due`.
   * `dip`: a flag is still pending after that, and the line rises again exactly at `due`.
   * `reset`: the line falls by `due`, and a rise that it has not made yet may be left out.
   */
  readonly cause: 'flag' | 'acknowledge' | 'dip' | 'reset';
  readonly due: number;
  /** The flags that raise the line, or that were acknowledged. */
  readonly flags: number;
}

export function mayComeAt({ cause, due }: LineChange, time: number): boolean {
  return time === due || cause === 'flag' || cause === 'reset';
}

/** The buffers of one TRR write, and the time from which the engine must count them. */
export interface YoungRequest {
  readonly buffers: number;
  readonly due: number;
}

/**
 * One state that the host's side of the core may be in, with the effects still on their way to it.
 * It stands for itself and for every state that those effects lead to, so they are applied only
 * when an observation, a write or a deadline calls for it. Its arrays are replaced, never changed.
 */
export class View {
  memory = StoredMemory.POWER_UP;
  pending: readonly Effect[] = [];
  line: readonly LineChange[] = [];
  youngRequests: readonly YoungRequest[] = [];
  /** From when the engine must see MSR.SBR. */
  recoveryDue = 0;
  /** The bit of the buffer whose frame is on the bus. */
  sending = 0;
  /** Absent between frames. */
  history: MatchHistory | undefined = undefined;
  /** For messages only. */
  lastDelivery: { readonly source: BusFrame; readonly delivery: Delivery } | undefined = undefined;
  /** The earliest of the pending effects' deadlines. */
  effectsDue = Infinity;
  private interrupting = false;

  constructor(
    readonly setting: Setting,
    readonly controller: Controller,
  ) {}

  clone(): View {
    const copy = new View(this.setting, this.controller.clone());
    copy.memory = this.memory;
    copy.pending = this.pending;
    copy.line = this.line;
    copy.youngRequests = this.youngRequests;
    copy.recoveryDue = this.recoveryDue;
    copy.sending = this.sending;
    copy.history = this.history;
    copy.lastDelivery = this.lastDelivery;
    copy.effectsDue = this.effectsDue;
    copy.interrupting = this.interrupting;
    return copy;
  }

  /** Equal for views that, from `time` on, differ in nothing but their memory. */
  key(time: number): string {
    let key = `${this.controller.key()}|${this.sending}|${historyKey(this.history)}`;
    for (const effect of this.pending) key += `|${effectKey(effect)}`;
    for (const { due, cause } of this.line) key += `|${cause}${due}`;
    for (const { buffers, due } of this.youngRequests) if (due > time) key += `|${buffers}@${due}`;
    return this.recoveryDue > time ? `${key}|${this.recoveryDue}` : key;
  }

  /** The time by which something must have happened. */
  get due(): number {
    return this.line.length > 0 ? Math.min(this.effectsDue, this.line[0].due) : this.effectsDue;
  }

  get requested(): number {
    return this.controller.read(REG.TRR.offset) | 0;
  }

  /** The buffers whose attempts are over, though the host cannot see it yet. */
  get finishing(): number {
    let buffers = 0;
    for (const { what } of this.pending) if ('buffer' in what) buffers |= 1 << what.buffer;
    return buffers;
  }

  /** Sleep mode follows from several streams at once, so their order shows only while it is asked. */
  get orderMatters(): boolean {
    return this.controller.get(REG.MSR, REG.MSR.fields.SLEEP) === 1;
  }

  expect(effect: Effect): void {
    this.pending = [...this.pending, effect];
    this.effectsDue = Math.min(this.effectsDue, effect.deadline);
  }

  /** Replaces what each pending effect does, or drops the effect. */
  revise(revision: (what: Change) => Change | undefined): void {
    const pending: Effect[] = [];
    this.effectsDue = Infinity;
    for (const effect of this.pending) {
      const what = revision(effect.what);
      if (what === undefined) continue;
      pending.push(what === effect.what ? effect : { ...effect, what });
      this.effectsDue = Math.min(this.effectsDue, effect.deadline);
    }
    this.pending = pending;
  }

  /** Changes the history of every frame that has begun and has not been matched. */
  reviseHistories(revision: (history: MatchHistory) => MatchHistory): void {
    this.history &&= revision(this.history);
    if (!this.pending.some(({ what }) => what.kind === 'received')) return;
    this.revise((what) =>
      what.kind === 'received' ? { ...what, history: revision(what.history) } : what,
    );
  }

  /** Notes what the interrupt line must do, if the registers have changed by `time`. */
  followInterrupts(time: number): void {
    const flags = this.controller.interrupts;
    if ((flags !== 0) === this.interrupting) return;
    this.interrupting = flags !== 0;
    // A flag that sets just after an acknowledgement has to wait for the line's clock at 0.
    const last = this.line.at(-1);
    const free = last?.cause === 'acknowledge' ? this.hostEdge(last.due, 1) : 0;
    const due = Math.max(time + this.setting.windows.line, free);
    this.line = [...this.line, { cause: flags === 0 ? 'reset' : 'flag', due, flags }];
  }

  /** The write at `time` has acknowledged these flags, which lowers the line so many clocks later. */
  followAcknowledgement(flags: number, time: number, clocks: number): void {
    const left = this.controller.interrupts;
    const fall = this.hostEdge(time, clocks);
    const dip: LineChange = { cause: 'dip', due: this.hostEdge(fall, 1), flags: left };
    this.interrupting = left !== 0;
    this.line = [...this.line, { cause: 'acknowledge', due: fall, flags }, ...(left ? [dip] : [])];
  }

  /** Lets the state follow an effect that happened by `time`. */
  settle(time: number): this {
    this.controller.settle();
    this.followInterrupts(time + this.setting.hostPeriod);
    return this;
  }

  hardReset(): void {
    for (const effect of this.pending) {
      const write = slotWriteOf(effect);
      if (write === undefined || !('source' in effect.what)) continue;
      const written = this.memory.withFrame(
        write.area,
        write.slot,
        write.words,
        effect.what.source,
      );
      this.memory = this.memory.union(written);
    }
    this.controller.reset();
    this.stopEngine();
    this.interrupting = false;
    this.line = [];
  }

  /** Drops all that is crossing but the cancels that TCR still holds. */
  stopEngine(): void {
    this.sending = 0;
    this.history = undefined;
    this.recoveryDue = 0;
    this.revise((what) => (what.kind === 'cancel' ? what : undefined));
    this.keepCancels(this.controller.read(REG.TCR.offset));
  }

  /** Takes all other buffers out of the pending cancels. */
  keepCancels(kept: number): void {
    this.revise((what) => {
      if (what.kind !== 'cancel' || (what.buffers & ~kept) === 0) return what;
      return what.buffers & kept ? { kind: 'cancel', buffers: what.buffers & kept } : undefined;
    });
  }

  /** What a word of an RX element or a TX event may read. */
  valuesAt({ area, element, word }: Location): readonly Value[] {
    const old = valuesOf(this.memory.slot(area, element).words[word]);
    const coming = this.writeTo(area, element)?.words[word];
    return coming === undefined ? old : [...old, ...valuesOf(coming)];
  }

  writeTo(area: Area, slot: number): SlotWrite | undefined {
    for (const effect of this.pending) {
      const write = slotWriteOf(effect);
      if (write?.area === area && write.slot === slot) return write;
    }
    return undefined;
  }

  /** A filter pair or a mailbox, as it is now. */
  entry(index: number): EntryVersions {
    const { hostMemory } = this.setting;
    const states = [this.controller.entryState(index)];
    if (hasFifos(this.controller.parameters)) {
      const [mask, id] = [0, 1].map((word) => hostMemory.word(AREA.FILTER, index, word));
      return { states, ids: [id], masks: [mask] };
    }
    const ids = valuesOf(this.memory.slot(AREA.MAILBOX, index).words[0]) as readonly number[];
    return { states, ids, masks: [hostMemory.word(AREA.MAILBOX_MASK, index)] };
  }

  /**
   * Lets the first effect of a stream happen by `time`, and leaves the view unsettled. If that can
   * go several ways, this view takes one of them. Returns a view for each.
   */
  apply(effect: Effect, time: number): View[] {
    const { what } = effect;
    if (what.kind === 'received') {
      const outcomes = this.decideDelivery(what.source, what.history);
      const views = outcomes.map((_, index) => (index === 0 ? this : this.clone()));
      return views.map((view, index) => view.replace(effect, outcomes[index]));
    }
    if (what.kind === 'sent') return [this.replace(effect, this.decideEvent(what))];
    this.replace(effect, undefined);
    const forestalled = what.kind === 'wrap' && what.wrap.optional ? [this.clone()] : [];
    this.show(what);
    this.followInterrupts(Math.min(time, effect.deadline));
    return [this, ...forestalled];
  }

  /** The time of the `count`th rising edge of the host clock after `time`. */
  private hostEdge(time: number, count: number): number {
    const { hostClock } = this.setting;
    return hostClock.riseTime(hostClock.riseAfter(time) + count - 1);
  }

  private replace(effect: Effect, what: Change | undefined): this {
    const index = this.pending.indexOf(effect);
    if (what === undefined) {
      this.pending = this.pending.toSpliced(index, 1);
      this.effectsDue = this.pending.reduce(
        (due, { deadline }) => Math.min(due, deadline),
        Infinity,
      );
    } else {
      this.pending = this.pending.with(index, effectOf(what, effect.earliest, effect.deadline));
    }
    return this;
  }

  private decideDelivery(source: BusFrame, history: MatchHistory): Change[] {
    const { controller } = this;
    const received = idWord(source.frame);
    const entries = mailboxCount(controller.parameters) || AREA.FILTER.most;
    const matches = scan(entries, (index) => {
      const earlier = history.get(index);
      if (earlier !== undefined) return verdictsOf(combine(earlier, this.entry(index)), received);
      const inactive = controller.entryState(index) === 'inactive';
      return inactive ? VERDICT.passes : verdictsOf(this.entry(index), received);
    });
    return matches.map((match) => {
      const delivery = controller.route(match);
      let write: SlotWrite | undefined;
      if (delivery.kind === 'stored') {
        const { area, slot, entry } = delivery;
        const words = receivedWords(source.frame, area === AREA.MAILBOX ? 0 : entry, 0);
        write = { area, slot, words: stamped(words, source) };
      }
      return { kind: 'delivery', source, delivery, write };
    });
  }

  private decideEvent({ source, buffer }: Change & { kind: 'sent' }): Change {
    const words = this.setting.hostMemory.txBuffer(buffer);
    const slot = this.controller.freeSlot(TX_EVENTS);
    if (!logsEvent(words) || slot === undefined) {
      const event = logsEvent(words) ? 'lost' : 'none';
      return { kind: 'success', source, buffer, event, write: undefined };
    }
    const logged = stamped(eventWords(words, this.controller.eventType(buffer), 0), source);
    const write = { area: AREA.TX_EVENT, slot, words: logged };
    return { kind: 'success', source, buffer, event: 'stored', write };
  }

  private show(what: Exclude<Change, { kind: 'received' | 'sent' }>): void {
    const { controller } = this;
    if ('write' in what && what.write !== undefined) {
      const { area, slot, words } = what.write;
      this.memory = this.memory.withFrame(area, slot, words, what.source);
      if (area === AREA.MAILBOX) this.reviseHistories((history) => afterFilling(history, slot));
    }
    switch (what.kind) {
      case 'status':
        controller.showStatus(what.change);
        break;
      case 'wrap':
        controller.raise(REG.ISR.fields.TSCNT_OFLW.mask);
        break;
      case 'delivery':
        controller.deliver(what.delivery);
        this.lastDelivery = what;
        break;
      case 'success':
        controller.completeAttempt(what.buffer, what.event);
        break;
      case 'failure':
        controller.failAttempt(what.buffer);
        break;
      case 'cancel':
        controller.serve(what.buffers);
    }
  }
}

/** Puts the frame's timestamp into the DLC word. */
function stamped(words: readonly number[], source: BusFrame): Word[] {
  return (words as readonly Word[]).with(1, withStamp(words[1], source.stamp));
}
