// Has the kernel stand in for bus agents, at clock edges where they would only move beats and nothing
// else is due. The pins and the order of all callbacks are as if they had been called at each edge.
import { type OffloadCalls, Stop, wordsOf } from '../kernel.js';
import type { AlarmGroup, QueuedAlarm } from '../scheduler/alarm-queue.js';
import { Signal } from '../signals/signal.js';
import { type EdgeCallback, type EdgeWaiters, RisingEdgeCallback } from './edge-waiters.js';
import { OffloadedChannel, type OffloadedPins, SIDEBAND_WORDS } from './offloaded-channel.js';
import { PageCache } from './page-cache.js';

export interface OffloadedAgent {
  /** Sets each channel to what the agent would do on it. False if the next edge takes more. */
  prepare(): boolean;
  /** Edges have gone by. It reads the channels, and no pin. */
  catchUp(): void;
  /**
   * A short cut, for an edge that needs this agent and at which nothing else is due. If that ends its
   * work, does what `catchUp` and its callback would, and is true.
   */
  conclude?(): boolean;
}

const ID = 0;
const NEXT = 1;
const PRIVATE_WAKES = 2;
const IS_AWAKE = 3;
const WAKE_ORDER = 4;
const NO_PORT = -1;

const groups = new WeakMap<EdgeWaiters, ClockOffloads>();

/** Describes an agent's channels to the kernel. It has no effect until `start`. */
export class Offload {
  readonly id: number;
  private readonly shared: Int32Array;
  private readonly channels: OffloadedChannel[] = [];
  /** By channel. */
  private readonly wakes: (Signal<unknown> | undefined)[] = [];
  private isUsable = true;
  private cache: PageCache | undefined;
  agent!: OffloadedAgent;

  private constructor(
    private readonly calls: OffloadCalls,
    readonly callback: RisingEdgeCallback,
    private readonly maySleep: boolean,
  ) {
    this.shared = wordsOf(calls.addOffload(callback.waiters.pin.index, maySleep ? 1 : 0));
    this.id = this.shared[ID];
    this.shared[IS_AWAKE] = 1;
  }

  /**
   * An agent that may sleep does so after an edge at which it holds no beat and all its receivers see
   * VALID low. It listens to those pins, and wakes when one rises.
   */
  static create(edges: EdgeCallback, maySleep: boolean): Offload | undefined {
    if (!(edges instanceof RisingEdgeCallback)) return undefined;
    const { sim, isPart } = edges.waiters.pin;
    const calls = sim.kernel.offloads;
    return calls && !isPart && !sim.recorder ? new Offload(calls, edges, maySleep) : undefined;
  }

  sender(pins: OffloadedPins): OffloadedChannel {
    return this.addChannel(pins, true);
  }

  receiver(pins: OffloadedPins): OffloadedChannel {
    return this.addChannel(pins, false);
  }

  /**
   * Has the kernel answer from the cache, which all ports share. `channels` are those of the request,
   * whose data is the address, of a write's data if any, and of the answer.
   */
  memoryPort(channels: OffloadedChannel[], strobe?: object, response?: object): PageCache {
    const shared = this.calls.addMemoryPort(
      this.id,
      channels.map((channel) => this.channels.indexOf(channel)),
      this.portOf(strobe, false, 32),
      this.portOf(response, true, 32),
    );
    this.cache ??= new PageCache(this.callback.waiters.sim, shared);
    return this.cache;
  }

  /** Does nothing unless all pins are plain ports of the clock's design. */
  start(agent: OffloadedAgent): void {
    if (!this.isUsable) return;
    const { waiters } = this.callback;
    const group = groups.get(waiters) ?? new ClockOffloads(waiters);
    groups.set(waiters, group);
    this.agent = agent;
    this.callback.offload = this;
    this.callback.group = group;
  }

  get isAwake(): boolean {
    return this.shared[IS_AWAKE] === 1;
  }

  /** 0 if it has not woken in the last run. */
  get wakeOrder(): number {
    return this.shared[WAKE_ORDER];
  }

  /** Makes it part of the next run, ahead of the offload `next`. */
  join(next: number): void {
    this.shared[NEXT] = next;
    if (this.maySleep === true) this.noteWakes();
  }

  private noteWakes(): void {
    const { shared, wakes } = this;
    let mask = 0;
    for (let at = 0; at < wakes.length; at++) if (wakes[at]?.listenerCount === 1) mask |= 1 << at;
    shared[PRIVATE_WAKES] = mask;
    shared[IS_AWAKE] = 1;
    shared[WAKE_ORDER] = 0;
  }

  private addChannel({ valid, ready, payload = {} }: OffloadedPins, sends: boolean) {
    const { data, ...others } = payload;
    const fields = Object.keys(others).filter((field) => others[field] !== undefined);
    const sideband = fields.map((field) => ({ field, width: others[field]?.width ?? 0 }));
    const words = sideband.reduce((sum, { width }) => sum + Math.ceil(width / 32), 0);
    if (words > SIDEBAND_WORDS) this.isUsable = false;
    const beatBytes = Math.ceil((data?.width ?? 0) / 8);
    const shared = this.calls.addChannel(this.id, beatBytes, [
      this.portOf(valid, sends, 1),
      this.portOf(ready, !sends, 1),
      ...[data, ...fields.map((field) => others[field])].map((pin) => this.portOf(pin, sends)),
    ]);
    if (this.maySleep) this.wakes.push(sends ? undefined : (valid as Signal<unknown>));
    const channel = new OffloadedChannel(shared, beatBytes, sideband);
    this.channels.push(channel);
    return channel;
  }

  private portOf(pin: object | undefined, isDriven: boolean, maxWidth = Infinity): number {
    if (pin === undefined) return NO_PORT;
    const isPlain = pin instanceof Signal && pin.sim === this.callback.waiters.sim && pin.isPlain;
    if (isPlain && pin.width <= maxWidth && (pin.isWritable || !isDriven)) return pin.index;
    this.isUsable = false;
    return NO_PORT;
  }
}

/** The offloads on one clock. Those whose agents are awake take part in a run. */
class ClockOffloads implements AlarmGroup {
  /** The first `count` of these, which spares an array for each run. */
  private readonly running: Offload[] = [];
  private count = 0;

  constructor(private readonly waiters: EdgeWaiters) {}

  add(alarm: QueuedAlarm): void {
    this.running[this.count++] = (alarm as RisingEdgeCallback).offload as Offload;
  }

  run(edgeTime: number, limit: number): void {
    const { front, heapTime } = this.waiters.alarms;
    // The agents that are awake all wait for the next edge, so no later alarm is one of theirs.
    if (front === undefined || heapTime === edgeTime) this.runAll(edgeTime, limit);
    else this.runAlone(front as RisingEdgeCallback, edgeTime, Math.min(heapTime, limit));
  }

  /** As `runAll`, but quicker, which counts for a test that awaits one short transfer after another. */
  private runAlone(callback: RisingEdgeCallback, edgeTime: number, deadline: number): void {
    const { waiters } = this;
    const { sim } = waiters;
    const { kernel } = sim;
    const offload = callback.offload as Offload;
    const { agent } = offload;
    if (agent.prepare() === false) {
      kernel.run(edgeTime);
      return;
    }
    offload.join(0);
    const edges = kernel.runOffloaded(offload.id, deadline);
    const { now } = kernel;
    const isAtEdge = now < deadline && kernel.stop === Stop.Deadline;
    if (isAtEdge === true && agent.conclude !== undefined) {
      sim.time = now;
      if (agent.conclude() === true) {
        waiters.learnNextRise(callback.edge + edges, now);
        callback.disable();
        return;
      }
    }
    this.count = 0;
    this.add(callback);
    this.catchUp(edges);
  }

  private runAll(edgeTime: number, limit: number): void {
    const { sim, alarms } = this.waiters;
    this.count = 0;
    const deadline = Math.min(alarms.gather(this), limit);
    if (deadline === edgeTime || this.prepare() === false) sim.kernel.run(edgeTime);
    else this.catchUp(sim.kernel.runOffloaded(this.running[this.count - 1].id, deadline));
  }

  private catchUp(edges: number): void {
    const { waiters, running, count } = this;
    const { sim } = waiters;
    const { kernel } = sim;
    // A failure leaves the edges uncounted, but a memory must still get what was written to it.
    if (edges === 0 && kernel.stop !== Stop.Failure) return;
    sim.time = kernel.now;
    const edge = running[0].callback.edge + edges;
    if (count > 1) this.sort();
    for (let at = 0; at < count; at++) {
      const { agent, callback, isAwake } = running[at];
      agent.catchUp();
      if (isAwake) {
        waiters.learnNextRise(edge, kernel.nextEdgeTime);
        callback.setFor(edge);
      } else callback.disable();
    }
  }

  private prepare(): boolean {
    const { running, count } = this;
    for (let at = 0; at < count; at++) {
      if (running[at].agent.prepare() === false) return false;
      running[at].join(at === 0 ? 0 : running[at - 1].id);
    }
    return true;
  }

  /** Into the order of their callbacks: an agent that wakes comes after those that are awake. */
  private sort(): void {
    const { running, count } = this;
    for (let end = 1; end < count; end++) {
      const offload = running[end];
      let at = end;
      for (; at > 0 && comesFirst(offload, running[at - 1]); at--) running[at] = running[at - 1];
      running[at] = offload;
    }
  }
}

function comesFirst(one: Offload, other: Offload): boolean {
  return (one.wakeOrder - other.wakeOrder || one.callback.order - other.callback.order) < 0;
}
