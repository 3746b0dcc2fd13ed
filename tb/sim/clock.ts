import { ClockGrid } from './clock-grid.js';
import type { ClockSchedule } from './kernel.js';
import type { Scheduler } from './scheduler.js';
import { type Signal, signalOf } from './signal.js';
import type { Frequency } from './time.js';
import type { Alarm, InputSignal, OutputSignal, Simulation } from './types.js';

export interface ClockOptions {
  /**
   * Time from now to rising edge 0; 0 by default. No edge is ever made at the instant of the start,
   * so with a phase of 0 the design sees its first edge one period later.
   */
  readonly phase?: number;
}

export interface ResetOptions {
  readonly activeLow: boolean;
  /** Rising edges that see the reset asserted; 4 by default. */
  readonly cycles?: number;
}

export interface ResetPin {
  readonly signal: OutputSignal;
  readonly activeLow: boolean;
}

/** A callback at rising edges. It costs nothing while it is disabled, which is how it starts. */
export interface EdgeCallback {
  /** From the first rising edge strictly after now. */
  enable(): void;
  disable(): void;
}

function scheduleOf(grid: ClockGrid, cycle: number): ClockSchedule {
  const { remainder, denominator } = grid.halfPeriod;
  // Starting half way to a carry rounds each edge to the nearest picosecond.
  const error = (Math.floor(denominator / 2) + 2 * cycle * remainder) % denominator;
  return { ...grid.halfPeriod, next: grid.riseTime(cycle), error };
}

class RisingEdgeCallback implements EdgeCallback {
  private readonly alarm: Alarm;
  private cycle = 0;
  private isEnabled = false;

  constructor(
    private readonly clock: Clock,
    callback: () => void,
  ) {
    this.alarm = clock.sim.alarm(() => {
      this.alarm.set(clock.grid.riseTime(++this.cycle));
      callback();
    });
  }

  enable(): void {
    if (this.isEnabled) return;
    this.isEnabled = true;
    this.cycle = this.clock.grid.riseAfter(this.clock.sim.now);
    this.alarm.set(this.clock.grid.riseTime(this.cycle));
  }

  disable(): void {
    this.isEnabled = false;
    this.alarm.cancel();
  }
}

/** A free-running clock with a duty cycle of one half. The kernel makes its edges. */
export class Clock {
  readonly sim: Simulation;
  readonly grid: ClockGrid;
  private readonly scheduler: Scheduler;
  private readonly name: string;
  private readonly firstCycle: number;
  private resetPin: ResetPin | undefined;
  private readonly resetPinCallbacks: ((pin: ResetPin) => void)[] = [];

  static start(
    signal: InputSignal,
    periodOrFrequency: number | Frequency,
    { phase = 0 }: ClockOptions = {},
  ): Clock {
    if (!(phase >= 0)) throw new RangeError(`a clock's phase is a time of 0 or more, not ${phase}`);
    const pin = signalOf(signal, 'a clock');
    return new Clock(pin, new ClockGrid(periodOrFrequency, pin.sim.now + Math.round(phase)));
  }

  private constructor(pin: Signal<number>, grid: ClockGrid) {
    this.sim = this.scheduler = pin.sim;
    this.grid = grid;
    this.name = pin.name;
    this.firstCycle = grid.riseAfter(this.sim.now);
    pin.driveBy({
      nextEdge: (level, description) =>
        this.scheduler.waitUntil(level ? this.riseIn(1) : this.nextFall(), description),
    });
    const schedule = scheduleOf(grid, this.firstCycle);
    this.scheduler.kernel.addClock(pin.index, schedule);
    this.scheduler.recorder?.clock(pin.name, schedule);
  }

  /** Waits for `count` rising edges. */
  cycles(count: number): Promise<void> {
    if (!Number.isSafeInteger(count) || count < 0) {
      throw new RangeError(`a number of cycles is a whole number of 0 or more, not ${count}`);
    }
    if (count === 0) return Promise.resolve();
    const description = () => `${count} ${count === 1 ? 'cycle' : 'cycles'} of ${this.name}`;
    return this.scheduler.waitUntil(this.riseIn(count), description);
  }

  /** Asserts a reset, holds it for some cycles, and releases it just after a rising edge. */
  async reset(signal: InputSignal, { activeLow, cycles = 4 }: ResetOptions): Promise<void> {
    const pin = signalOf(signal, 'a reset');
    pin.checkOneBit('a reset');
    const active = activeLow ? 0 : 1;
    pin.value = active;
    // Inputs start at 0, which would leave an asynchronous active-low reset without its edge.
    if (pin.value === active && this.sim.now === 0) pin.pulse();
    if (!this.resetPin) {
      this.resetPin = { signal, activeLow };
      for (const callback of this.resetPinCallbacks) callback(this.resetPin);
    }
    await this.cycles(cycles);
    pin.value = 1 - active;
  }

  /** Tells an agent the first pin that `reset` drives, now or when it is known. */
  onResetPin(callback: (pin: ResetPin) => void): void {
    if (this.resetPin) callback(this.resetPin);
    else this.resetPinCallbacks.push(callback);
  }

  /** A synchronous callback that reads the values from just before each rising edge. */
  onRising(callback: () => void): EdgeCallback {
    return new RisingEdgeCallback(this, callback);
  }

  private riseIn(cycles: number): number {
    return this.grid.riseTime(this.grid.riseAfter(this.sim.now) + cycles - 1);
  }

  private nextFall(): number {
    const cycle = Math.max(this.grid.riseAfter(this.sim.now) - 1, this.firstCycle);
    const time = this.grid.fallTime(cycle);
    return time > this.sim.now ? time : this.grid.fallTime(cycle + 1);
  }
}
