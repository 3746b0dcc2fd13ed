import { CanNode, cyclesPerBit, type Level, type NodeEvent } from '../../../../model/can/index.js';
import { Controller } from '../../../../model/canfd/controller.js';
import {
  eventWords,
  frameOfBuffer,
  logsEvent,
  priorityOf,
  receivedWords,
} from '../../../../model/canfd/elements.js';
import { engineConfig, statusChangeOf } from '../../../../model/canfd/engine-link.js';
import { idMatches, scan, VERDICT } from '../../../../model/canfd/matching.js';
import { AREA, type Area, addressOf, locate } from '../../../../model/canfd/memory-map.js';
import { type CoreParameters, mailboxCount } from '../../../../model/canfd/parameters.js';
import { REG, TIMESTAMP_CYCLES } from '../../../../model/canfd/registers.js';
import { TX_EVENTS } from '../../../../model/canfd/rings.js';
import { idWord } from '../../../../model/canfd/words.js';
import { bitsIn } from '../host-writes.js';
import type { Clocks } from '../run.js';

export type Crossing =
  'status' | 'count' | 'decide' | 'show' | 'failure' | 'cancel' | 'request' | 'recovery' | 'clear';

/** Picks when a crossing ends, given the window that the timing rules allow it. */
export type Latency = (crossing: Crossing, earliest: number, latest: number) => number;

type Stream = 'status' | 'count' | 'frames' | 'failure' | 'cancel';

/**
 * One concrete core, clock edge by clock edge, with whatever latencies a test picks. It shares the
 * register model with the scoreboard, and none of its reasoning about time.
 */
export class FakeCore {
  readonly controller: Controller;
  readonly ram = new Uint32Array(0x2000);
  tx: Level = 1;
  line: Level = 0;
  /** Which of two pending buffers goes first. */
  order = (a: number, b: number): number => this.priority(a) - this.priority(b) || a - b;
  private node: CanNode | undefined;
  private firstEdge = 0;
  private streams = new Map<Stream, { time: number; act: (now: number) => void }[]>();
  private events: NodeEvent[] = [];
  private readonly requestSeen = Array<number>(32).fill(0);
  private readonly cancelSerial = Array<number>(32).fill(0);
  private locked = 0;
  private offered = -1;
  private sending = -1;
  private recoverySeen = Infinity;
  private clears: number[] = [];
  /** What the line takes at the next edges, whatever is pending. */
  private forcedLine: Level[] = [];
  private restartCycle = 0;
  private shownCount = 0;
  /** The counter in each of the last cycles. */
  private readonly counts = new Uint16Array(4096);

  constructor(
    readonly parameters: CoreParameters,
    private readonly clocks: Clocks,
    private readonly latency: Latency,
  ) {
    this.controller = new Controller(parameters);
  }

  read(address: number): number {
    if (locate(address, this.parameters)) return this.ram[address >> 2];
    return address === REG.TSR.offset ? this.shownCount * 0x10000 : this.controller.read(address);
  }

  write(now: number, address: number, data: number): void {
    const location = locate(address, this.parameters);
    if (location?.area.writable) this.ram[address >> 2] = data;
    if (location) return;
    const { controller } = this;
    const old = controller.read(address);
    const pending = controller.interrupts;
    controller.write(address, data);
    const dropped = pending & ~controller.interrupts;
    if (address === REG.ICR.offset ? pending & data : address === REG.IER.offset && dropped) {
      this.forcedLine = [0];
    } else if (address === REG.SRR.offset && dropped && !(data & REG.SRR.fields.SRST.mask)) {
      this.forcedLine = [1, 0];
    }
    const added = controller.read(address) & ~old;
    const after = (crossing: Crossing, host: number, can: number): number =>
      this.latency(crossing, now, now + this.span(host, can));
    if (address === REG.TRR.offset) {
      const seen = after('request', 128, 12);
      for (const buffer of bitsIn(added)) this.requestSeen[buffer] = seen;
      for (const buffer of bitsIn(added)) this.cancelSerial[buffer]++;
    } else if (address === REG.TCR.offset) {
      this.cancel(now, 'cancel', added & ~this.locked);
    } else if (address === REG.MSR.offset && added & REG.MSR.fields.SBR.mask) {
      this.recoverySeen = after('recovery', 16, 16);
    } else if (address === REG.TSR.offset && data & 1 && this.node) {
      const cycle = this.clocks.canClock.riseAfter(after('clear', 4, 10)) - 1;
      this.clears.push(Math.max(cycle, this.clocks.canClock.riseAfter(now), ...this.clears));
    } else if (address === REG.SRR.offset) {
      if (!controller.enabled) this.stop(now);
      else if (!this.node) this.start(now);
    }
  }

  hardReset(now: number): void {
    this.controller.reset();
    this.forcedLine = [];
    this.stop(now);
  }

  /** Clocks the line's register, before anything else changes at this edge. */
  clockLine(): void {
    this.line = this.forcedLine.shift() ?? (this.controller.interrupts === 0 ? 0 : 1);
  }

  /** The cycles before this edge are left out. The bus is idle in them. */
  skipTo(edge: number): void {
    while (this.node && this.node.nextCycle < edge - this.firstEdge) this.node.step();
  }

  /** The crossings that end at this host clock edge. */
  hostEdge(now: number): void {
    for (const queue of this.streams.values()) {
      while (queue.length > 0 && queue[0].time <= now) queue.shift()?.act(now);
    }
  }

  canRise(edge: number, now: number, rx: Level): void {
    const { node } = this;
    const cycle = edge - this.firstEdge;
    if (node === undefined || cycle < 0) return;
    this.countCycle(edge, cycle, now);
    if (cycle >= 1) node.setRx(cycle + 1, rx);
    if (this.sending < 0) this.offer(node, cycle, now);
    const requested = this.controller.get(REG.MSR, REG.MSR.fields.SBR) === 1;
    node.recoveryRequested = requested && this.recoverySeen <= now;
    if (node.nextCycle !== cycle) return;
    node.step();
    const events = this.events.splice(0);
    for (const event of events) this.follow(event, now);
    const change = statusChangeOf(events, node.status);
    if (!change) return;
    this.cross('status', 'status', now, now + this.span(16, 16), () =>
      this.controller.showStatus(change),
    );
  }

  canFall(): void {
    const silent = this.controller.read(REG.MSR.offset) & 6;
    this.tx = this.node && !silent ? this.node.tx : 1;
  }

  private span(host: number, can: number): number {
    return host * this.clocks.hostClock.period + can * this.clocks.canClock.period;
  }

  /** Acts at the last host clock edge up to the chosen time, but after `earliest`. */
  private cross(
    stream: Stream,
    crossing: Crossing,
    earliest: number,
    latest: number,
    act: (now: number) => void,
  ): void {
    const { hostClock } = this.clocks;
    const chosen = hostClock.riseAfter(this.latency(crossing, earliest, latest)) - 1;
    const time = hostClock.riseTime(Math.max(chosen, hostClock.riseAfter(earliest)));
    if (!this.streams.has(stream)) this.streams.set(stream, []);
    this.streams.get(stream)?.push({ time, act });
  }

  private cancel(now: number, stream: Stream, buffers: number): void {
    if (buffers === 0) return;
    const serials = [...this.cancelSerial];
    this.cross(stream, 'cancel', now, now + this.span(128, 12), () => {
      const same = bitsIn(buffers).filter((n) => serials[n] === this.cancelSerial[n]);
      const mask = same.reduce((bits, buffer) => bits | (1 << buffer), 0);
      this.controller.serve(mask & ~this.locked & this.controller.read(REG.TCR.offset));
    });
  }

  private start(now: number): void {
    const config = engineConfig((offset) => this.controller.read(offset));
    this.node = new CanNode(config, (event) => this.events.push(event));
    this.firstEdge = this.clocks.canClock.riseAfter(now) + 1;
  }

  private stop(now: number): void {
    const waiting = this.locked & this.controller.read(REG.TCR.offset);
    for (const stream of ['status', 'count', 'frames'] as const) this.streams.delete(stream);
    if (this.node) this.streams.delete('failure');
    this.node = undefined;
    [this.tx, this.locked, this.sending, this.offered] = [1, 0, -1, -1];
    [this.shownCount, this.clears] = [0, []];
    this.cancel(now, 'failure', waiting);
  }

  private countCycle(edge: number, cycle: number, now: number): void {
    let cleared = cycle === 0;
    for (; this.clears[0] <= edge; this.clears.shift()) cleared = true;
    if (cleared) this.restartCycle = cycle;
    const ticks = (cycle - this.restartCycle) / TIMESTAMP_CYCLES;
    const count = Math.floor(ticks) & 0xffff;
    this.counts[cycle % this.counts.length] = count;
    if (!Number.isInteger(ticks)) return;
    this.cross('count', 'count', now, now + this.span(16, 16), () => {
      this.shownCount = count;
      if (count === 0 && !cleared) this.controller.raise(REG.ISR.fields.TSCNT_OFLW.mask);
    });
  }

  private buffer(index: number): Uint32Array {
    const first = addressOf(AREA.TX_BUFFER, index) >> 2;
    return this.ram.subarray(first, first + 18);
  }

  private priority(buffer: number): number {
    return priorityOf(this.buffer(buffer)[0]);
  }

  private offer(node: CanNode, cycle: number, now: number): void {
    const { field } = node.upcoming.position;
    if (field !== 'idle' && field !== 'intermission') return;
    const ready = bitsIn(this.controller.read(REG.TRR.offset) & ~this.locked);
    const [best = -1] = ready.filter((buffer) => this.requestSeen[buffer] <= now).sort(this.order);
    if (best < 0 && this.offered < 0) return;
    this.offered = best;
    const nominalOnly = this.controller.get(REG.MSR, REG.MSR.fields.BRSD) === 1;
    node.offer(cycle, best < 0 ? undefined : frameOfBuffer(this.buffer(best), nominalOnly));
  }

  private follow(event: NodeEvent, now: number): void {
    const { sending: buffer, controller } = this;
    if (event.kind === 'started') {
      this.sending = this.offered;
      this.locked |= 1 << this.sending;
      // A cancel that has not reached the buffer in time waits for the end of the attempt.
      this.cancelSerial[this.sending]++;
      this.node?.offer(event.cycle + 1, undefined);
    } else if (event.kind === 'received') {
      this.receive(event, now);
    } else if (event.kind === 'sent') {
      this.sending = -1;
      this.succeed(event, buffer, now);
    } else if ((event.kind === 'error' || event.kind === 'arbitration-lost') && buffer >= 0) {
      this.sending = -1;
      this.cross('failure', 'failure', now, now + this.span(16, 16), () => {
        controller.failAttempt(buffer);
        this.locked &= ~(1 << buffer);
      });
    }
  }

  private twoSteps(now: number, bits: number, decide: () => () => void): void {
    const { nominal } = engineConfig((offset) => this.controller.read(offset)).timing;
    const cycles = nominal.tseg2 * nominal.prescaler + bits * cyclesPerBit(nominal);
    const latest = now + this.span(128, cycles);
    let show = (): void => {};
    this.cross('frames', 'decide', now, latest, () => {
      show = decide();
    });
    this.cross('frames', 'show', now, latest, () => show());
  }

  /** Writes half the words at once, and returns what writes the rest. */
  private store(area: Area, slot: number, words: number[]): () => void {
    const first = addressOf(area, slot) >> 2;
    const half = words.length >> 1;
    this.ram.set(words.slice(half), first + half);
    return () => this.ram.set(words.slice(0, half), first);
  }

  private receive({ frame, sofEnd }: NodeEvent & { kind: 'received' }, now: number): void {
    const { controller, ram } = this;
    const timestamp = this.counts[sofEnd % this.counts.length];
    const mailboxes = mailboxCount(this.parameters);
    this.twoSteps(now, 4, () => {
      const [match] = scan(mailboxes || 32, (entry) => {
        const state = controller.entryState(entry);
        const [id, mask] = mailboxes
          ? [addressOf(AREA.MAILBOX, entry), addressOf(AREA.MAILBOX_MASK, entry)]
          : [addressOf(AREA.FILTER, entry, 1), addressOf(AREA.FILTER, entry, 0)];
        if (state === 'inactive' || !idMatches(idWord(frame), ram[id >> 2], ram[mask >> 2])) {
          return VERDICT.passes;
        }
        return state === 'active' ? VERDICT.takes : VERDICT.full;
      });
      const delivery = controller.route(match);
      if (delivery.kind !== 'stored') return () => controller.deliver(delivery);
      const words = receivedWords(frame, mailboxes ? 0 : delivery.entry, timestamp);
      const complete = this.store(delivery.area, delivery.slot, words);
      return () => {
        complete();
        controller.deliver(delivery);
      };
    });
  }

  private succeed({ sofEnd }: NodeEvent & { kind: 'sent' }, buffer: number, now: number): void {
    const { controller } = this;
    const timestamp = this.counts[sofEnd % this.counts.length];
    this.twoSteps(now, 3, () => {
      const logs = logsEvent(this.buffer(buffer));
      const slot = controller.freeSlot(TX_EVENTS);
      const words = eventWords(this.buffer(buffer), controller.eventType(buffer), timestamp);
      const stores = logs && slot !== undefined;
      const complete = stores ? this.store(AREA.TX_EVENT, slot, words) : undefined;
      return () => {
        complete?.();
        controller.completeAttempt(buffer, stores ? 'stored' : logs ? 'lost' : 'none');
        this.locked &= ~(1 << buffer);
      };
    });
  }

  /** Completes a slot that is half written, which only a hard reset may leave so. */
  completeFrames(now: number): void {
    const queue = this.streams.get('frames') ?? [];
    if (queue.length % 2 === 1) queue.shift()?.act(now);
  }
}
