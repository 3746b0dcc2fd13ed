// Wakes tasks and callbacks at a clock's edges. Edges go by number, so a stop can put them off.
import { type AlarmQueue, QueuedAlarm } from '../scheduler/alarm-queue.js';
import type { Scheduler } from '../scheduler/scheduler.js';
import type { Wait } from '../scheduler/task.js';
import type { Signal } from '../signals/signal.js';
import type { ClockGrid } from './clock-grid.js';
import type { Offload } from './offload.js';

/** A callback at rising edges. It costs nothing while it is disabled, which is how it starts. */
export interface EdgeCallback {
  /** From the first rising edge strictly after now. */
  enable(): void;
  disable(): void;
}

const NONE = -1;

abstract class Waiter extends QueuedAlarm {
  edge = NONE;

  constructor(readonly waiters: EdgeWaiters) {
    super();
    waiters.all.push(this);
  }

  setFor(edge: number): void {
    const { waiters } = this;
    this.edge = edge;
    if (edge < waiters.firstUnmade) waiters.alarms.set(this, waiters.timeOf(edge));
    else this.park();
  }

  /** Keeps its edge, and does not fire. */
  park(): void {
    this.waiters.alarms.remove(this);
  }

  disable(): void {
    this.edge = NONE;
    this.park();
  }
}

/** Serves one wait after another, so that an `await` per cycle allocates little. */
class TaskWaiter extends Waiter {
  wait: Wait<void> | undefined = undefined;
  /** It waits for the pin's next edge, whoever makes that. */
  followsPin = false;

  readonly free = (): void => {
    this.disable();
    this.wait = undefined;
    this.waiters.spare.push(this);
  };

  fire(): void {
    const wait = this.wait as Wait<void>;
    this.free();
    wait.resolve();
  }
}

export class RisingEdgeCallback extends Waiter implements EdgeCallback {
  offload: Offload | undefined = undefined;

  constructor(
    waiters: EdgeWaiters,
    private readonly callback: () => void,
  ) {
    super(waiters);
  }

  enable(): void {
    if (this.edge === NONE) this.setFor(this.waiters.nextRise());
  }

  /** As if it were set for the next edge before the callback, which often disables it. */
  fire(): void {
    const { waiters } = this;
    this.edge = waiters.nextRise();
    this.order = waiters.alarms.count++;
    this.callback();
    if (this.edge !== NONE && !this.isSet && this.edge < waiters.firstUnmade) {
      waiters.alarms.setInOrder(this, waiters.timeOf(this.edge));
    }
  }
}

export class EdgeWaiters {
  readonly sim: Scheduler;
  readonly alarms: AlarmQueue;
  readonly all: Waiter[] = [];
  readonly spare: TaskWaiter[] = [];
  /** While the clock is stopped, the rising edge that was next. */
  firstUnmade = Infinity;
  /** The first rising edge since the last start. */
  private firstMade: number;
  /** When the high phase ends in which the clock was last stopped. */
  private lastFall = -1;
  /** The last answer of `nextRise`, which holds until `knownUntil`. */
  private known = 0;
  private knownUntil = -1.5;

  constructor(
    readonly pin: Signal<number>,
    public grid: ClockGrid,
  ) {
    this.sim = pin.sim;
    this.alarms = pin.sim.alarms;
    this.firstMade = 2 * grid.riseAfter(pin.sim.now);
  }

  /** The number of the first rising edge strictly after now. */
  nextRise(): number {
    const { grid } = this;
    const { now } = this.sim;
    if (now < this.knownUntil) return this.known;
    // Most often the clock has moved on by one cycle.
    const next = now === this.knownUntil ? this.known + 2 : 2 * grid.riseAfter(now);
    this.known = Math.max(next, this.firstMade);
    this.knownUntil = grid.edgeTime(this.known);
    return this.known;
  }

  learnNextRise(edge: number, time: number): void {
    this.known = edge;
    this.knownUntil = time;
  }

  timeOf(edge: number): number {
    const { knownUntil } = this;
    const isKnown = edge === this.known && knownUntil >= 0 && knownUntil < Infinity;
    return isKnown ? knownUntil : this.grid.edgeTime(edge);
  }

  nextFall(): number {
    const rise = this.nextRise();
    const isHigh = rise > this.firstMade && this.grid.edgeTime(rise - 1) > this.sim.now;
    return isHigh ? rise - 1 : rise + 1;
  }

  /** The end of the high phase that a stop has left to run, if that still lies ahead. */
  get pendingFall(): number | undefined {
    return this.lastFall > this.sim.now ? this.lastFall : undefined;
  }

  add(wait: Wait<void>, edge: number, followsPin: boolean): Promise<void> {
    if (!wait.isPending) return wait.promise;
    const waiter = this.spare.pop() ?? new TaskWaiter(this);
    waiter.wait = wait;
    waiter.followsPin = followsPin;
    waiter.setFor(edge);
    wait.onDrop = waiter.free;
    return wait.promise;
  }

  onRising(callback: () => void): EdgeCallback {
    return new RisingEdgeCallback(this, callback);
  }

  /** Parks all who wait for later edges. Those who wait for the pin itself go to `watchPin`. */
  stop(watchPin: (level: number, wait: Wait<void>) => void): void {
    const rise = this.nextRise();
    if (this.nextFall() < rise) this.lastFall = this.grid.edgeTime(rise - 1);
    this.firstUnmade = rise;
    this.knownUntil = Infinity;
    for (const waiter of this.all.filter(({ edge }) => edge >= rise)) {
      waiter.park();
      if (!(waiter instanceof TaskWaiter && waiter.followsPin && waiter.wait)) continue;
      const { wait, edge } = waiter;
      wait.onDrop = undefined;
      waiter.free();
      watchPin(1 - (edge & 1), wait);
    }
  }

  /** Goes on with the first rising edge of `grid` that can still be made, and returns its cycle. */
  restart(grid: ClockGrid): number {
    const parkedFrom = this.firstUnmade;
    const cycle = grid.riseAfter(this.pendingFall ?? this.sim.now);
    this.grid = grid;
    this.firstMade = 2 * cycle;
    this.firstUnmade = Infinity;
    this.knownUntil = -1.5;
    for (const waiter of this.all) {
      if (waiter.edge >= parkedFrom) waiter.setFor(waiter.edge - parkedFrom + this.firstMade);
      // Its alarm is set already, and its number must not pass for one of the new grid.
      else if (waiter.edge !== NONE) waiter.edge = NONE - 1;
    }
    return cycle;
  }
}
