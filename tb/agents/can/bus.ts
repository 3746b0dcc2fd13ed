import type { Level } from '../../../model/can/index.js';
import type { InputSignal, OutputSignal, Simulation, Subscription } from '../../sim/index.js';
import { Callbacks } from './callbacks.js';
import { wholeDuration } from './checks.js';
import { DelayLine } from './delay-line.js';
import { type Forcing, type Override, Overrides } from './overrides.js';

/** A node's transceiver and its share of the cable, in picoseconds. Each is 0 by default. */
export interface TapDelays {
  /** From the node's output to the bus. */
  readonly txDelay?: number;
  /** From the bus to the node's input. */
  readonly rxDelay?: number;
  /** How much longer than `txDelay` the recessive edge takes. Negative, down to that delay, if less. */
  readonly asymmetry?: number;
}

export interface TapOptions extends TapDelays {
  /** Called at each change of what the tap hears. */
  readonly onLevel?: (level: Level) => void;
  /** The same, but called `rxDelay` early with the time of arrival, which saves a wake-up. */
  readonly onLevelAhead?: (level: Level, time: number) => void;
}

export interface PinOptions extends TapDelays {
  readonly tx: OutputSignal;
  readonly rx: InputSignal;
}

/** One node's connection to the bus. */
export interface BusTap {
  readonly sim: Simulation;
  /** What the tap hears once `rxDelay` has passed. */
  readonly level: Level;
  drive(level: Level): void;
  /** Overrides what this tap alone hears, ahead of its `rxDelay`, for a time or until released. */
  force(forcing: Forcing, duration?: number): Override;
  /** Leaves the bus for good. */
  detach(): void;
}

/** A wired-AND of taps. Changes within one instant are reported one by one. */
export class CanBus {
  private current: Level = 1;
  private changedAt = -Infinity;
  private dominantTaps = 0;
  private announcing = false;
  private readonly listeners = new Callbacks<Level>();
  private readonly overrides: Overrides;

  constructor(readonly sim: Simulation) {
    this.overrides = new Overrides(sim, () => this.settle());
  }

  get level(): Level {
    return this.current;
  }

  /** The time of the last change; -Infinity before the first. */
  get stableSince(): number {
    return this.changedAt;
  }

  onChange(callback: (level: Level) => void): Subscription {
    return this.listeners.add(callback);
  }

  /** Overrides the bus for everybody, for a time or until released. */
  force(forcing: Forcing, duration?: number): Override {
    return this.overrides.add(forcing, duration);
  }

  attach(options: TapOptions = {}): BusTap {
    return new Tap(this, options, (level) => {
      this.dominantTaps += level === 0 ? 1 : -1;
      this.settle();
    });
  }

  /** Joins a design's pins to the bus. */
  connectPins({ tx, rx, ...delays }: PinOptions): BusTap {
    const onLevel = (level: Level) => {
      rx.value = level;
    };
    const tap = this.attach({ ...delays, onLevel });
    onLevel(tap.level);
    tap.drive(tx.value as Level);
    tx.onChange((level) => tap.drive(level as Level));
    return tap;
  }

  private settle(): void {
    // A listener that drives the bus must not overtake the news that it reacts to.
    if (this.announcing) return;
    this.announcing = true;
    try {
      for (let level = this.resolve(); level !== this.current; level = this.resolve()) {
        this.current = level;
        this.changedAt = this.sim.now;
        this.listeners.call(level);
      }
    } finally {
      this.announcing = false;
    }
  }

  private resolve(): Level {
    return this.overrides.apply(this.dominantTaps > 0 ? 0 : 1);
  }
}

class Tap implements BusTap {
  readonly sim: Simulation;
  level: Level;
  private readonly dominantDelay: number;
  private readonly recessiveDelay: number;
  private readonly rxDelay: number;
  private readonly toBus: DelayLine;
  private readonly toNode: DelayLine | undefined;
  private readonly onLevelAhead: TapOptions['onLevelAhead'];
  private readonly overrides: Overrides;
  private readonly subscription: Subscription;
  private attached = true;

  constructor(
    private readonly bus: CanBus,
    { txDelay = 0, rxDelay = 0, asymmetry = 0, onLevel, onLevelAhead }: TapOptions,
    driveBus: (level: Level) => void,
  ) {
    const sim = bus.sim;
    this.sim = sim;
    this.level = bus.level;
    this.dominantDelay = wholeDuration(txDelay, 'txDelay');
    this.recessiveDelay = wholeDuration(txDelay + asymmetry, 'txDelay plus asymmetry');
    this.rxDelay = wholeDuration(rxDelay, 'rxDelay');
    this.toBus = new DelayLine(sim, 1, driveBus);
    this.toNode = onLevel && new DelayLine(sim, bus.level, onLevel);
    this.onLevelAhead = onLevelAhead;
    this.overrides = new Overrides(sim, () => this.hear());
    this.subscription = bus.onChange(() => this.hear());
  }

  drive(level: Level): void {
    if (!this.attached) return;
    this.toBus.push(level, this.sim.now + (level === 0 ? this.dominantDelay : this.recessiveDelay));
  }

  force(forcing: Forcing, duration?: number): Override {
    return this.overrides.add(forcing, duration);
  }

  detach(): void {
    this.subscription.cancel();
    this.drive(1);
    this.attached = false;
  }

  private hear(): void {
    const level = this.overrides.apply(this.bus.level);
    if (level === this.level || !this.attached) return;
    this.level = level;
    const arrival = this.sim.now + this.rxDelay;
    this.onLevelAhead?.(level, arrival);
    this.toNode?.push(level, arrival);
  }
}
