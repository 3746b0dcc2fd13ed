import {
  type BitPosition,
  type BitTiming,
  type CanNode,
  cyclesPerBit,
  type ErrorKind,
  type Frame,
  type Level,
  type NodeEvent,
  samplePointOf,
} from '../../../model/can/index.js';
import type { OptionNames } from '../../base/options.js';
import {
  ClockGrid,
  type OutputSignal,
  type Simulation,
  type Subscription,
  warnOfUnknownOptions,
} from '../../sim/index.js';
import { CanBus } from './bus.js';
import { Callbacks } from './callbacks.js';
import { ClockedNode } from './clocked-node.js';

export interface MonitorOptions {
  readonly clockHz: number;
  readonly timing: BitTiming;
  readonly protocolException?: boolean;
  readonly onFrame?: (seen: SeenFrame) => void;
  readonly onError?: (seen: SeenError) => void;
}

const OPTIONS: OptionNames<MonitorOptions> = {
  clockHz: true,
  timing: true,
  protocolException: true,
  onFrame: true,
  onError: true,
};

export interface SeenFrame {
  readonly frame: Frame;
  /** The falling edge of SOF. */
  readonly start: number;
  /** The sample point of EOF bit 6, where the frame became valid. */
  readonly time: number;
  readonly acknowledged: boolean;
}

/** An error as a receiver finds it: another node's flag usually shows as a stuff or form error. */
export interface SeenError {
  readonly error: ErrorKind;
  readonly fast: boolean;
  readonly position: BitPosition;
  /** The sample point that found it. */
  readonly time: number;
}

/** A bit to come, and its times unless an edge moves them. */
export interface ExpectedBit {
  readonly position: BitPosition;
  readonly start: number;
  readonly end: number;
  /** The bytes in the data field; 0 until the DLC has passed. */
  readonly dataLength: number;
}

export interface SeenBit {
  readonly position: BitPosition;
  readonly level: Level;
  /** Its sample point. */
  readonly time: number;
  readonly next: ExpectedBit;
}

/** Enough quiet bits to complete bus integration. */
const LOOK_BACK_BITS = 12;

/** Decodes a bus, or a single signal, without ever driving it. */
export class CanMonitor {
  frames = 0;
  errors = 0;
  overloads = 0;

  private readonly sim: Simulation;
  private readonly clocked: ClockedNode;
  private readonly lookBack: number;
  private readonly headStart: number;
  private readonly frameCallbacks = new Callbacks<SeenFrame>();
  private readonly errorCallbacks = new Callbacks<SeenError>();
  private readonly bitCallbacks = new Callbacks<SeenBit>();
  private readonly idleEdgeCallbacks = new Callbacks<number>();
  private subscription: Subscription | undefined = undefined;
  private lastFall = 0;
  private frameStart = 0;

  constructor(
    private readonly source: CanBus | OutputSignal,
    options: MonitorOptions,
  ) {
    const { clockHz, timing, protocolException, onFrame, onError } = options;
    this.sim = source.sim;
    warnOfUnknownOptions(this.sim.log, 'a CanMonitor', options, OPTIONS);
    const bitTime = (cyclesPerBit(timing.nominal) * 1e12) / clockHz;
    this.lookBack = Math.ceil(LOOK_BACK_BITS * bitTime);
    this.headStart = Math.floor((samplePointOf(timing.nominal) * bitTime) / 2);
    this.clocked = new ClockedNode(
      this.sim,
      new ClockGrid({ hertz: clockHz }, this.sim.now - this.lookBack),
      { timing, protocolException, mode: 'monitor' },
      (event) => this.handle(event),
      (node) => this.reportBit(node),
    );
    if (onFrame) this.onFrame(onFrame);
    if (onError) this.onError(onError);
    this.start();
  }

  onFrame(callback: (seen: SeenFrame) => void): Subscription {
    return this.frameCallbacks.add(callback);
  }

  onError(callback: (seen: SeenError) => void): Subscription {
    return this.errorCallbacks.add(callback);
  }

  /** Called just after each sample point, except while the bus is idle and quiet. */
  onBit(callback: (seen: SeenBit) => void): Subscription {
    const subscription = this.bitCallbacks.add(callback);
    this.clocked.everyStep = true;
    return {
      cancel: () => {
        subscription.cancel();
        this.clocked.everyStep = !this.bitCallbacks.empty;
      },
    };
  }

  /** Called just after a falling edge on the idle bus, with its time: an SOF, or a glitch. */
  onIdleEdge(callback: (time: number) => void): Subscription {
    return this.idleEdgeCallbacks.add(callback);
  }

  /** The first frame that becomes valid from now on. */
  nextFrame(): Promise<SeenFrame> {
    const where = this.source instanceof CanBus ? 'the CAN bus' : this.source.name;
    return this.sim.wait(`a frame on ${where}`, (resolve) => this.frameCallbacks.once(resolve));
  }

  /** Starts again by bus integration, towards which the time that a bus has been quiet counts. */
  start(): void {
    if (this.subscription) return;
    const { source, sim } = this;
    const isBus = source instanceof CanBus;
    const stableSince = isBus ? source.stableSince : sim.now === 0 ? -Infinity : sim.now;
    // A recessive edge comes late by the bus's delays, so the bit that it opens began before it.
    const since = Math.max(stableSince - this.headStart, sim.now - this.lookBack);
    // Without an ACK of its own, it can tell whether anybody else gave one.
    this.clocked.start(since).acknowledge = false;
    this.clocked.hear(isBus ? source.level : (source.value as Level), since);
    this.subscription = source.onChange((level) => {
      if (level === 0) this.lastFall = sim.now;
      this.clocked.hear(level as Level, sim.now);
    });
  }

  /** A stopped monitor costs nothing. */
  stop(): void {
    this.subscription?.cancel();
    this.subscription = undefined;
    this.clocked.stop();
  }

  private handle(event: NodeEvent): void {
    switch (event.kind) {
      case 'idle-edge':
        this.idleEdgeCallbacks.call(this.lastFall);
        break;
      case 'sof':
        this.frameStart = this.lastFall;
        break;
      case 'received': {
        const { frame, acknowledged } = event;
        const time = this.clocked.pinTime(event.cycle);
        this.frames++;
        this.frameCallbacks.call({ frame, start: this.frameStart, time, acknowledged });
        break;
      }
      case 'error': {
        const { error, fast, position } = event;
        this.errors++;
        this.errorCallbacks.call({
          error,
          fast,
          position,
          time: this.clocked.pinTime(event.cycle),
        });
        break;
      }
      case 'overload':
        this.overloads++;
    }
  }

  private reportBit(node: CanNode): void {
    const level = node.sampled;
    if (level === undefined || this.bitCallbacks.empty) return;
    const { clocked } = this;
    const { position, start, end, dataLength } = node.upcoming;
    this.bitCallbacks.call({
      position: node.position,
      level,
      time: clocked.pinTime(node.lastCycle),
      next: { position, start: clocked.pinTime(start), end: clocked.pinTime(end), dataLength },
    });
  }
}
