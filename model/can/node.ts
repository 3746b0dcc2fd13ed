import { BitClock } from './bit-clock.js';
import { checkBitTiming } from './bit-timing.js';
import { DelayCompensation } from './delay-compensation.js';
import { Offers } from './offers.js';
import { Protocol } from './protocol.js';
import { ReceivePath } from './receive-path.js';
import type { BitPosition, Frame, Level, NodeConfig, NodeListener, NodeStatus } from './types.js';

/** The bit that a node will sample next, and its clock edges unless a bus edge moves them. */
export interface UpcomingBit {
  readonly position: BitPosition;
  readonly start: number;
  readonly sample: number;
  /** If its sample switches the rate, the bit has Phase2 of the other rate and ends elsewhere. */
  readonly end: number;
  /** The bytes in the data field of the latest frame; 0 until its DLC has passed. */
  readonly dataLength: number;
}

/** An edge that has moved a node's bits, or would have with a phase error. */
export interface Synchronisation {
  readonly hard: boolean;
  /** In quanta: positive for a late edge, negative for an early one. */
  readonly phaseError: number;
  readonly rate: 'nominal' | 'data';
  /** The bit that the edge opens. */
  readonly position: BitPosition;
}

export const INITIAL_STATUS: NodeStatus = {
  tec: 0,
  rec: 0,
  errorState: 'active',
  activity: 'integrating',
  tdcv: 0,
};

const UNPLANNED = -1;

/**
 * A CAN FD protocol engine, exact to the cycle of its own clock, that starts in bus integration at
 * cycle 0. It steps only where something can happen: at a sample, where `tx` changes, and where an
 * edge may synchronise. The step at edge n uses the input up to cycle n - 1 and sets `tx` for n.
 */
export class CanNode {
  private protocol: Protocol;
  private readonly clock: BitClock;
  private readonly rx: ReceivePath;
  private readonly tdc: DelayCompensation;
  private readonly offers = new Offers();
  private readonly compensates: boolean;
  private output: Level = 1;
  private sample: Level | undefined = undefined;
  /** The edge of the last step that synchronised, and how; the error is in cycles. */
  private syncStep = -1;
  private syncError = 0;
  private syncHard = false;
  private lastStep = 0;
  private lastInput = 0;
  private plannedStep = UNPLANNED;
  /** As `plannedStep`, but for the step that ends a delay measurement, which needs no quantum. */
  private plannedQuantum = 0;
  /** The input falls within that quantum, so it may hold an edge. */
  private plannedFall = false;
  private snapshot = INITIAL_STATUS;

  /** The listener hears a step's events once the step is complete, and may call the node. */
  constructor(
    private readonly config: NodeConfig,
    public listener: NodeListener,
  ) {
    checkBitTiming(config.timing);
    this.protocol = new Protocol(config);
    this.clock = new BitClock(config.timing);
    this.rx = new ReceivePath(config.mode);
    this.tdc = new DelayCompensation(config.timing.tdcOffset ?? 0, this.rx);
    this.compensates = config.timing.tdcOffset !== undefined;
  }

  /** The engine's output, also in loopback and monitor mode, where the pin should stay at 1. */
  get tx(): Level {
    return this.output;
  }

  get status(): NodeStatus {
    return this.snapshot;
  }

  /** The frame that it has taken, until the attempt ends. */
  get sending(): Frame | undefined {
    return this.protocol.sending;
  }

  /** Starts recovery at the next sample in bus-off. The node never clears it. */
  get recoveryRequested(): boolean {
    return this.protocol.recoveryRequested;
  }

  set recoveryRequested(requested: boolean) {
    this.protocol.recoveryRequested = requested;
  }

  /** While false, the node receives and signals errors, but gives no ACK. */
  get acknowledge(): boolean {
    return this.protocol.acknowledge;
  }

  set acknowledge(acknowledge: boolean) {
    this.protocol.acknowledge = acknowledge;
  }

  /** The input is `level` from `cycle` on. A second call for one cycle replaces the first. */
  setRx(cycle: number, level: Level): void {
    if (cycle < this.lastInput || cycle < this.lastStep) {
      const latest = Math.max(this.lastInput, this.lastStep);
      throw new RangeError(`Input for cycle ${cycle} comes too late: the node is at ${latest}`);
    }
    this.lastInput = cycle;
    this.rx.setInput(cycle, level);
    this.plannedStep = UNPLANNED;
  }

  /** What the node takes at steps from edge `cycle` on. It stays on offer until it is replaced. */
  offer(cycle: number, frame: Frame | undefined): void {
    if (this.config.mode === 'monitor') return;
    this.offers.set(cycle, frame, this.lastStep);
    this.plannedStep = UNPLANNED;
  }

  /** The edge of the next step; Infinity if nothing can happen without new input or an offer. */
  get nextCycle(): number {
    if (this.plannedStep === UNPLANNED) this.plan();
    return this.plannedStep;
  }

  /** The edge of the last step; 0 before the first. */
  get lastCycle(): number {
    return this.lastStep;
  }

  /** No step before this edge changes `tx` or has an event, so an owner may catch up late. */
  get quietUntil(): number {
    const { protocol } = this;
    if (!protocol.coding || protocol.sending !== undefined) return this.nextCycle;
    // However early their edges come, two samples are never closer than Sync and Phase1.
    return this.nextCycle + protocol.coder.safeBits * this.clock.toSample;
  }

  /** Whether the next step takes the frame on offer, given the input so far. */
  get nextStepTakesFrame(): boolean {
    if (!this.protocol.mayJoin || this.offers.at(this.nextCycle) === undefined) return false;
    let takes = false;
    this.clone((event) => {
      takes ||= event.kind === 'started';
    }).step();
    return takes;
  }

  /** Whether the next step looks at `recoveryRequested`, given the input so far. */
  get nextStepReadsRecovery(): boolean {
    const edge = this.nextCycle;
    return (
      this.protocol.activity === 'bus-off' &&
      edge === this.clock.sampleAt &&
      !(this.plannedFall && this.fallCounts(edge))
    );
  }

  /** The bit on `tx` as of the last step. */
  get position(): BitPosition {
    return this.positionAt(this.lastStep);
  }

  /** The bit on `tx` in a cycle between the last step and the next: a bit may start without one. */
  positionAt(cycle: number): BitPosition {
    const started = this.clock.started || cycle >= this.clock.bitStart;
    return started ? this.protocol.nextPosition : this.protocol.sampledPosition;
  }

  /** What the last step sampled, if it took a sample. Samples on a quiet idle bus take no step. */
  get sampled(): Level | undefined {
    return this.sample;
  }

  /** How the last step synchronised, if it did. A clone forgets this. */
  get synchronised(): Synchronisation | undefined {
    if (this.syncStep !== this.lastStep) return undefined;
    return {
      hard: this.syncHard,
      phaseError: this.syncError / this.clock.quantum,
      rate: this.protocol.fast ? 'data' : 'nominal',
      position: this.protocol.nextPosition,
    };
  }

  get upcoming(): UpcomingBit {
    const { bitStart, sampleAt, phase2 } = this.clock;
    return {
      position: this.protocol.nextPosition,
      start: bitStart,
      sample: sampleAt,
      end: sampleAt + phase2,
      dataLength: this.protocol.coder.length,
    };
  }

  step(): void {
    const edge = this.nextCycle;
    if (edge === Infinity) throw new RangeError('The node is idle and has no next step');
    const { protocol, tdc } = this;
    protocol.cycle = edge;
    this.sample = undefined;
    if (tdc.measuring) tdc.measure(edge);
    if (edge === this.plannedQuantum) this.endQuantum(edge);
    this.lastStep = edge;
    this.plannedStep = UNPLANNED;

    if (this.statusChanged) this.updateStatus(edge);
    const events = protocol.events;
    if (events.length === 0) return;
    protocol.events = [];
    for (const event of events) this.listener(event);
  }

  clone(listener: NodeListener): CanNode {
    const copy = new CanNode(this.config, listener);
    copy.protocol = this.protocol.clone();
    copy.clock.copyFrom(this.clock);
    copy.rx.copyFrom(this.rx);
    copy.tdc.copyFrom(this.tdc);
    copy.offers.copyFrom(this.offers);
    copy.output = this.output;
    copy.sample = this.sample;
    copy.lastStep = this.lastStep;
    copy.lastInput = this.lastInput;
    copy.snapshot = this.snapshot;
    return copy;
  }

  /** Nodes of one configuration with equal keys have equal futures, given equal input and offers. */
  stateKey(): string {
    const clock = this.clock.key(this.resting);
    return `${clock}|${this.output}|${this.protocol.key()}|${this.tdc.key()}|${this.rx.key()}`;
  }

  /** The bus is idle and quiet, so samples change nothing and are left out. */
  private get resting(): boolean {
    return this.protocol.field === 'idle' && this.clock.armed;
  }

  private get sendsFast(): boolean {
    return this.protocol.fast && this.protocol.sending !== undefined;
  }

  private plan(): void {
    const { clock, protocol } = this;
    let edge: number;
    if (this.resting) edge = this.firstStartWithOffer();
    else edge = clock.started || protocol.output === this.output ? clock.sampleAt : clock.bitStart;

    const listens = clock.armed && !this.sendsFast && !(clock.started && this.output === 0);
    const fall = listens ? this.rx.nextFall : Infinity;
    this.plannedFall = fall < edge;
    if (this.plannedFall) edge = clock.quantumEnd(fall);
    this.plannedQuantum = edge;
    this.plannedStep = this.tdc.measuring ? Math.min(edge, this.tdc.measuredAt) : edge;
  }

  private firstStartWithOffer(): number {
    let edge = this.lastStep + 1;
    do {
      edge = this.offers.firstFrom(edge);
      if (edge === Infinity) break;
      edge = this.clock.freeStartFrom(edge);
    } while (this.offers.at(edge) === undefined);
    return edge;
  }

  /** Whether the fall in the quantum that ends at `edge` makes an edge that counts. */
  private fallCounts(edge: number): boolean {
    const { clock, rx } = this;
    if (this.output === 0 && edge > clock.bitStart) return false;
    return rx.levelAt(edge - 1) === 0 && rx.levelAt(edge - 1 - clock.quantum) === 1;
  }

  private endQuantum(edge: number): void {
    const { clock, protocol } = this;
    if (this.resting) clock.skipTo(edge);
    // A bit that changes nothing on tx has started without a step.
    if (edge > clock.bitStart) clock.started = true;
    if (this.plannedFall && this.fallCounts(edge)) {
      this.syncStep = edge;
      this.syncHard = protocol.synchronisesHard;
      this.syncError = clock.synchronise(edge, this.syncHard);
      protocol.edge();
    }
    if (protocol.fast) this.tdc.compare(edge);
    const level = this.rx.consume(edge);
    if (edge === clock.sampleAt) this.takeSample(edge, level);
    else if (!clock.started && edge >= clock.bitStart) this.startBit(edge);
  }

  private startBit(edge: number): void {
    const { protocol } = this;
    this.clock.started = true;
    if (protocol.field === 'idle') {
      const frame = this.offers.at(edge);
      if (frame !== undefined) protocol.startFrame(frame);
    }
    if (protocol.output === this.output) return;
    this.output = protocol.output;
    this.rx.setOutput(edge, this.output);
    if (this.compensates && protocol.sending?.brs && protocol.coder.followsFdf) {
      this.tdc.startMeasuring(edge);
    }
  }

  private takeSample(edge: number, heard: Level): void {
    const { clock, protocol, tdc } = this;
    const compensating = this.compensates && this.sendsFast;
    const level = compensating ? this.output : heard;
    if (compensating && tdc.failedBefore(edge - 1)) protocol.sampleLateBitError();
    else protocol.sample(level, protocol.coding ? undefined : this.offers.at(edge));
    this.sample = level;
    clock.sampled(level, protocol.fast);

    if (this.compensates && this.sendsFast) tdc.expect(clock.bitStart, protocol.output);
    else if (compensating || tdc.measuring) tdc.stop();
  }

  private get statusChanged(): boolean {
    const { activity, counters } = this.protocol;
    const old = this.snapshot;
    return (
      activity !== old.activity ||
      counters.tec !== old.tec ||
      counters.rec !== old.rec ||
      this.tdc.tdcv !== old.tdcv
    );
  }

  private updateStatus(cycle: number): void {
    const { activity, counters, events } = this.protocol;
    const off = activity === 'bus-off' || activity === 'recovering';
    const errorState = off ? 'bus-off' : counters.passive ? 'passive' : 'active';
    const { tec, rec } = counters;
    this.snapshot = { tec, rec, errorState, activity, tdcv: this.tdc.tdcv };
    events.push({ cycle, kind: 'status', status: this.snapshot });
  }
}
