import {
  type BitTiming,
  type Frame,
  formatFrame,
  INITIAL_STATUS,
  type Level,
  type NodeEvent,
  type NodeStatus,
  parseFrame,
} from '../../../model/can/index.js';
import type { OptionNames } from '../../base/options.js';
import {
  ClockGrid,
  type Simulation,
  type Subscription,
  warnOfUnknownOptions,
} from '../../sim/index.js';
import type { BusTap, CanBus, TapDelays } from './bus.js';
import { Callbacks } from './callbacks.js';
import { wholeDuration } from './checks.js';
import { ClockedNode } from './clocked-node.js';
import { readPaused } from './read-paused.js';

export interface PartnerOptions extends TapDelays {
  readonly name?: string;
  readonly clockHz: number;
  /** A fraction: 0.001 makes the clock 0.1 % fast. */
  readonly clockError?: number;
  /** Picoseconds from now to a rising edge of the clock. */
  readonly phase?: number;
  readonly timing: BitTiming;
  /** Whether a frame is tried until it succeeds (the default) or just once. */
  readonly retransmit?: boolean;
  /** Whether recovery starts with bus-off (the default) or waits for `recover()`. */
  readonly autoRecovery?: boolean;
  readonly protocolException?: boolean;
  /** The first value of the property of that name. */
  readonly acknowledge?: boolean;
  readonly onFrame?: (frame: Frame) => void;
}

const OPTIONS: OptionNames<PartnerOptions> = {
  name: true,
  clockHz: true,
  clockError: true,
  phase: true,
  timing: true,
  retransmit: true,
  autoRecovery: true,
  protocolException: true,
  acknowledge: true,
  onFrame: true,
  txDelay: true,
  rxDelay: true,
  asymmetry: true,
};

export interface SendOutcome {
  /** Lost arbitration and errors end a frame only if `retransmit` is off or it was cancelled. */
  readonly result: 'sent' | 'arbitration-lost' | 'error' | 'cancelled';
  readonly attempts: number;
  readonly time: number;
}

type Sendable = Frame | string | { readonly frame: Frame };

interface Request {
  readonly frame: Frame;
  readonly resolve: (outcome: SendOutcome) => void;
  attempts: number;
  retransmit: boolean;
}

/** A model node on the bus, with a clock of its own. It sends its frames in the order given. */
export class PartnerNode {
  readonly name: string;
  readonly tap: BusTap;
  framesSent = 0;
  framesReceived = 0;
  errors = 0;

  private readonly sim: Simulation;
  private readonly clocked: ClockedNode;
  private readonly retransmit: boolean;
  private readonly queue: Request[] = [];
  private readonly frameCallbacks = new Callbacks<Frame>();
  private readonly eventCallbacks = new Callbacks<NodeEvent>();
  private readonly idleCallbacks = new Callbacks<void>();
  private acknowledges: boolean;
  private driven: Level = 1;
  private lastArrival = -Infinity;

  constructor(bus: CanBus, options: PartnerOptions) {
    const { timing, protocolException, autoRecovery = true, clockError = 0, phase = 0 } = options;
    const { txDelay, rxDelay, asymmetry } = options;
    const sim = bus.sim;
    warnOfUnknownOptions(sim.log, 'a PartnerNode', options, OPTIONS);
    this.sim = sim;
    this.name = options.name ?? 'partner';
    this.retransmit = options.retransmit ?? true;
    this.acknowledges = options.acknowledge ?? true;
    if (options.onFrame) this.onFrame(options.onFrame);

    const hertz = options.clockHz * (1 + clockError);
    this.clocked = new ClockedNode(
      sim,
      new ClockGrid({ hertz }, sim.now + wholeDuration(phase, 'A clock phase')),
      { timing, protocolException, autoRecovery },
      (event) => this.handle(event),
      (node) => this.drive(node.tx),
    );
    const onLevelAhead = (level: Level, time: number) => {
      this.lastArrival = time;
      this.clocked.hear(level, time);
    };
    this.tap = bus.attach({ txDelay, rxDelay, asymmetry, onLevelAhead });
    this.start();
  }

  /** While it is stopped, the status that it will start with. */
  get status(): NodeStatus {
    return this.clocked.node?.status ?? INITIAL_STATUS;
  }

  get running(): boolean {
    return this.clocked.node !== undefined;
  }

  /** Frames that wait or are on their way. */
  get pending(): number {
    return this.queue.length;
  }

  /** While false, it gives no ACK. It still receives, sends and signals errors. */
  get acknowledge(): boolean {
    return this.acknowledges;
  }

  set acknowledge(acknowledge: boolean) {
    this.acknowledges = acknowledge;
    if (this.clocked.node) this.clocked.node.acknowledge = acknowledge;
  }

  /** Queues a frame, which may be given as `cansend` text. */
  send(frameOrText: Frame | string): Promise<SendOutcome> {
    const frame = typeof frameOrText === 'string' ? parseFrame(frameOrText) : frameOrText;
    return this.sim.wait(
      () => `${this.name} to send ${formatFrame(frame)} (${this.describeState()})`,
      (resolve) => {
        this.queue.push({ frame, resolve, attempts: 0, retransmit: this.retransmit });
        if (this.queue.length === 1) this.offerNext();
      },
    );
  }

  /** Sends frames back to back, such as those of `readLog`, and gives how many were sent. */
  async sendAll(frames: Iterable<Sendable> | AsyncIterable<Sendable>): Promise<number> {
    let sent = 0;
    for await (const item of readPaused(this.sim, frames)) {
      const { result } = await this.send(
        typeof item !== 'string' && 'frame' in item ? item.frame : item,
      );
      if (result === 'cancelled') break;
      if (result === 'sent') sent++;
    }
    return sent;
  }

  /** Drops the frames that wait. One that is on the bus finishes its attempt. */
  cancel(): void {
    const sending = this.clocked.node?.sending !== undefined;
    const dropped = this.queue.splice(sending ? 1 : 0);
    if (sending) this.queue[0].retransmit = false;
    // The step of this cycle may still be to come, and must not take a dropped frame.
    this.clocked.node?.offer(0, undefined);
    this.offerNext();
    for (const request of dropped) this.settle(request, 'cancelled');
    this.checkIdle();
  }

  /** The first frame that it receives from now on. It keeps none from before. */
  nextFrame(): Promise<Frame> {
    return this.sim.wait(
      () => `${this.name} to receive a frame (${this.describeState()})`,
      (resolve) => this.frameCallbacks.once(resolve),
    );
  }

  /** Resolves once it has nothing left to send and sees the bus idle. */
  idle(): Promise<void> {
    return this.sim.wait(
      () => `${this.name} to be idle (${this.describeState()})`,
      (resolve) => {
        this.idleCallbacks.once(resolve);
        this.checkIdle();
      },
    );
  }

  onFrame(callback: (frame: Frame) => void): Subscription {
    return this.frameCallbacks.add(callback);
  }

  /** Every event of the protocol engine, as it happens. */
  onEvent(callback: (event: NodeEvent) => void): Subscription {
    return this.eventCallbacks.add(callback);
  }

  /** Leaves the bus at once, even in mid-frame. The queue stays. */
  stop(): void {
    this.clocked.stop();
    this.drive(1);
  }

  /** Joins the bus again by bus integration, with both error counters at 0. */
  start(): void {
    if (this.running) return;
    this.clocked.start(this.sim.now).acknowledge = this.acknowledges;
    this.clocked.hear(this.tap.level, Math.max(this.lastArrival, this.sim.now));
    this.offerNext();
  }

  /** Starts recovery, if it is bus-off. */
  recover(): void {
    const node = this.clocked.node;
    if (node?.status.activity === 'bus-off') node.recoveryRequested = true;
  }

  private handle(event: NodeEvent): void {
    switch (event.kind) {
      case 'started':
        this.queue[0].attempts++;
        break;
      case 'sent':
        this.framesSent++;
        this.endAttempt('sent');
        break;
      case 'arbitration-lost':
        this.endAttempt('arbitration-lost');
        break;
      case 'error':
        this.errors++;
        if (event.endsAttempt) this.endAttempt('error');
        break;
      case 'received':
        this.framesReceived++;
        this.frameCallbacks.call(event.frame);
        break;
      case 'recovered':
        if (this.clocked.node) this.clocked.node.recoveryRequested = false;
        break;
      case 'status':
        this.checkIdle();
    }
    this.eventCallbacks.call(event);
  }

  private endAttempt(result: SendOutcome['result']): void {
    const request = this.queue[0];
    if (result !== 'sent' && request.retransmit) return;
    this.queue.shift();
    this.offerNext();
    this.settle(request, result);
  }

  private settle({ resolve, attempts }: Request, result: SendOutcome['result']): void {
    resolve({ result, attempts, time: this.sim.now });
  }

  private offerNext(): void {
    this.clocked.offer(this.queue.at(0)?.frame);
  }

  private drive(level: Level): void {
    if (level === this.driven) return;
    this.driven = level;
    this.tap.drive(level);
  }

  private checkIdle(): void {
    if (this.queue.length === 0 && this.status.activity === 'idle') this.idleCallbacks.call();
  }

  private describeState(): string {
    if (!this.running) return 'it is stopped';
    const { activity, tec, rec } = this.status;
    return `${activity}, TEC ${tec}, REC ${rec}, ${this.queue.length} to send`;
  }
}
