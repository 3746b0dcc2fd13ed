import { type AnyCollector, type AnyCovergroup, CoveredGroups } from '../covergroups.js';
import {
  asCancellation,
  asError,
  DesignFailure,
  prefixError,
  SimulationTimeout,
} from '../errors.js';
import { type Kernel, Stop } from '../kernel.js';
import { createLog, type Log, type LogOptions } from '../log.js';
import type { Random } from '../random.js';
import type { Recorder } from '../recording.js';
import { Race } from '../sync/race.js';
import { formatTime } from '../time.js';
import type { Alarm, Awaitable, Simulation, Task, WaitDescription } from '../types.js';
import { AlarmQueue, QueuedAlarm } from './alarm-queue.js';
import { asyncContext } from './async-context.js';
import { type EndCallback, EndCallbacks } from './end-callbacks.js';
import { mustYield, StepLimiter } from './event-loop.js';
import { IoHold } from './io-hold.js';
import { TaskList } from './task.js';
import { whenBlocked } from './turns.js';
import { unawaitedHelpers } from './unawaited-helpers.js';
import { followEntrant } from './uncaught-errors.js';
import { Wait, work } from './wait.js';
import { MAX_WAKE_UPS } from './wake-ups.js';

const RUNS_PER_CLOCK_CHECK = 256;

/** What the scheduler tells a port when the kernel reports it. */
export interface PortListener {
  edge(): void;
  changed(): void;
}

class SimAlarm extends QueuedAlarm implements Alarm {
  constructor(
    private readonly sim: Scheduler,
    private readonly callback: () => void,
  ) {
    super();
  }

  fire(): void {
    this.callback();
  }

  set(time: number): void {
    const whole = Math.round(time);
    if (!(whole >= this.sim.now)) {
      const now = formatTime(this.sim.now);
      throw new RangeError(`cannot wake at ${formatTime(time)}: the time is ${now} already`);
    }
    if (whole === Infinity) this.cancel();
    else this.sim.alarms.set(this, whole);
  }

  cancel(): void {
    this.sim.alarms.remove(this);
  }
}

/** Takes turns with the kernel: the design runs, then the callbacks, then the tasks they woke. */
export class Scheduler implements Simulation {
  /** `now`, for code that does not count as a use of the simulation. */
  time = 0;
  /** No task is woken any more. */
  isStopped = false;
  /** The design has been freed. */
  isClosed = false;
  /** It is closed, or code that real time has resumed may be running. */
  isGuarded = false;
  /** Says where and when the RTL called `$finish`, if that was before the body had returned. */
  earlyFinish: string | undefined;
  /** The first error that has failed the run. */
  failure: Error | undefined;
  recorder: Recorder | undefined;
  readonly alarms = new AlarmQueue();
  readonly tasks = new TaskList(this);
  readonly covered = new CoveredGroups();
  readonly log: Log;
  readonly listeners: PortListener[] = [];
  private isEnding = false;
  /** Those that wait for `$finish`; undefined once it has come. */
  private finishWaits: Wait<void>[] | undefined = [];
  private helperWarnings: (() => Promise<string>)[] = [];
  private settling: Wait<void>[] = [];
  private readonly ioHold = new IoHold(this.tasks);
  private readonly endCallbacks = new EndCallbacks(this);
  private readonly limiter = new StepLimiter();
  private isYieldDue = false;
  private rounds = 0;
  private runsToClockCheck = RUNS_PER_CLOCK_CHECK;
  private onStop: () => void = () => {};

  constructor(
    readonly kernel: Kernel,
    readonly random: Random,
    private readonly timeout: number,
    logOptions: LogOptions = {},
  ) {
    this.log = createLog(this.tasks, logOptions);
    kernel.setStepBudget(this.limiter.stepBudget);
  }

  get now(): number {
    if (this.isGuarded === true) this.tasks.outside.noteUse();
    return this.time;
  }

  timer(duration: number): Promise<void> {
    checkDuration(duration);
    const time = this.now + duration;
    return this.waitUntil(time, () => `a timer that ends at ${formatTime(time)}`);
  }

  settled(): Promise<void> {
    const wait = this.newWait<void>('the design to settle');
    this.settling.push(wait);
    return wait.promise;
  }

  finished(): Promise<void> {
    const wait = this.newWait<void>('the RTL to call $finish');
    if (this.finishWaits === undefined) wait.resolve();
    else this.finishWaits = [...this.finishWaits.filter(({ isPending }) => isPending), wait];
    return wait.promise;
  }

  spawn<T>(name: string, body: () => Promise<T>): Task<T> {
    this.checkOpen(`task "${name}"`);
    if (typeof name !== 'string' || typeof body !== 'function') {
      throw new TypeError("spawn takes a name and a function: sim.spawn('driver', async () => {})");
    }
    return this.tasks.spawn(name, body);
  }

  pause<T>(promise: PromiseLike<T>): Promise<T> {
    return this.wait<T>('real I/O', (resolve, reject) => {
      this.ioHold.pause(promise, resolve, reject);
    });
  }

  withTimeout<T>(awaitable: Awaitable<T>, duration: number, what = 'a result'): Promise<T> {
    checkDuration(duration);
    this.checkOpen('a trigger');
    const description = () => `${what}, for at most ${formatTime(duration)}`;
    const race = new Race<T>('withTimeout', this.tasks.current, [awaitable], description);
    const { outcome } = race;
    const [{ promise, wait }] = race.entrants;
    // What arrives at the last instant is in time.
    const alarm = this.alarm(async () => {
      await this.settled();
      if (!outcome.isPending || wait?.isPending === false) return;
      const why = `${what} did not come within ${formatTime(duration)}, at ${formatTime(this.now)}`;
      // A cancel at this instant calls the time limit off, as an earlier one would have.
      outcome.raise(this.timeoutError(why), []);
      race.dropEntrants(true);
    });
    alarm.set(this.now + duration);
    outcome.onDrop = () => {
      alarm.cancel();
      race.dropEntrants();
    };
    followEntrant(
      promise,
      true,
      (value) => outcome.resolve(value as T),
      (error, rejections) => outcome.reject(error, rejections),
    ).then(() => alarm.cancel());
    return outcome.promise;
  }

  cover<Collector extends AnyCollector>(group: AnyCovergroup<Collector>): Collector {
    this.checkOpen('sim.cover');
    return this.covered.add(group);
  }

  alarm(callback: () => void): Alarm {
    return new SimAlarm(this, callback);
  }

  wait<T = void>(
    description: WaitDescription,
    register: (resolve: (value: T) => void, reject: (error: Error) => void) => void,
  ): Promise<T> {
    this.checkOpen('a trigger');
    const wait = new Wait<T>(this.tasks.current, work(description));
    if (!wait.isPending) return wait.promise;
    try {
      register(
        (value) => wait.resolve(value),
        (error) => wait.reject(error),
      );
    } catch (error) {
      wait.reject(error);
    }
    return wait.promise;
  }

  fail(error: Error): void {
    if (!this.failure && !this.tasks.errors.isOpen) {
      process.emitWarning(`after its simulation had passed: ${asError(error).message}`);
    }
    this.failure ??= asError(error);
    this.stop();
  }

  onEnd(callback: EndCallback): void {
    this.checkOpen('onEnd');
    this.endCallbacks.add(callback);
  }

  newWait<T>(description: WaitDescription): Wait<T> {
    this.checkOpen('a trigger');
    return new Wait<T>(this.tasks.current, description);
  }

  waitUntil(time: number, description: WaitDescription): Promise<void> {
    const wait = this.newWait<void>(description);
    const alarm = new SimAlarm(this, () => wait.resolve());
    alarm.set(time);
    wait.onDrop = () => alarm.cancel();
    return wait.promise;
  }

  checkOpen(what: string): void {
    if (this.isGuarded === true) this.guard(what);
  }

  private guard(what: string): void {
    if (this.isClosed) throw usedLate(what);
    this.tasks.outside.noteUse();
  }

  /** Resolves when the run is over, well or badly; `verdict` then tells which. */
  run(body: () => Promise<void>): Promise<void> {
    return new Promise((resolve) => {
      this.onStop = resolve;
      if (this.kernel.stop === Stop.Failure) this.fail(this.designFailure());
      if (this.isStopped) return resolve();
      const main = async () => {
        await body();
        this.isEnding = true;
        this.earlyFinish = undefined;
      };
      this.tasks.main.start(main, (error) => this.fail(error));
      this.afterTasks();
    });
  }

  /** Runs the `onEnd` callbacks and the RTL's `final` blocks, and frees the design. */
  close(beforeFree?: () => void): void {
    if (this.isClosed) return;
    this.stop();
    this.endCallbacks.run();
    this.attempt(() => this.kernel.finish());
    if (this.kernel.stop === Stop.Failure) this.fail(this.designFailure());
    this.isClosed = this.isGuarded = true;
    if (beforeFree) this.attempt(beforeFree);
    this.attempt(() => this.kernel.free());
  }

  /** After `close`: what has failed the run, once its last promises have had their turn. */
  async verdict(): Promise<{ error: Error; time: number } | undefined> {
    if (this.endCallbacks.unfinished > 0) await this.endCallbacks.finish();
    for (const warning of this.helperWarnings) this.tasks.warnOnce(await warning());
    const [uncaught] = await this.tasks.errors.collect();
    const { failure, now } = this;
    // A checker that has died is the likely cause of a timeout.
    const isCause =
      failure instanceof SimulationTimeout &&
      uncaught !== undefined &&
      (uncaught.time < now || !(uncaught.error instanceof SimulationTimeout));
    if (!uncaught || (failure && !isCause)) return failure && { error: failure, time: now };
    this.failure = prefixError(asError(uncaught.error), `${uncaught.origin}: `);
    return { error: this.failure, time: uncaught.time };
  }

  attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.fail(error as Error);
    }
  }

  private stop(): void {
    this.isStopped = true;
    this.tasks.halt();
    this.onStop();
  }

  private readonly afterTasks = (): void => whenBlocked(this.turn);

  private readonly turn = (): boolean => {
    if (this.isStopped) return false;
    if (this.wakeNext()) return true;
    asyncContext.task = undefined;
    if ((this.isYieldDue || this.ioHold.mayHold) && this.hold()) return false;
    const { main, wakeUps } = this.tasks;
    const { promiseEvents } = asyncContext;
    asyncContext.task = main;
    wakeUps.isTurn = true;
    try {
      do {
        if (this.step()) this.isYieldDue = mustYield();
      } while (
        asyncContext.promiseEvents === promiseEvents &&
        !this.isStopped &&
        !this.isYieldDue &&
        !this.wakeNext()
      );
    } catch (error) {
      this.fail(error as Error);
    }
    wakeUps.isTurn = false;
    return !this.isStopped;
  };

  private wakeNext(): boolean {
    const wait = this.tasks.wakeUps.first;
    return wait !== undefined && this.wake(wait);
  }

  /** Apart from `wakeNext`, which so stays small enough for V8 to inline. */
  private wake(wait: Wait<unknown>): boolean {
    const { wakeUps } = this.tasks;
    if (wakeUps.count <= MAX_WAKE_UPS) return wakeUps.wakeNext();
    this.fail(this.loop(`, as task "${wait.task.name}" waits again for ${wait.describe()}`));
    return true;
  }

  /** True if the next turn has to wait for Node's event loop. */
  private hold(): boolean {
    const hold = this.ioHold.hold(this.tasks.main.done) ?? this.yieldIfDue();
    void hold?.then(this.afterTasks);
    return hold !== undefined;
  }

  private yieldIfDue(): Promise<void> | undefined {
    if (!this.isYieldDue) return undefined;
    this.isYieldDue = false;
    return this.ioHold.yieldToEventLoop();
  }

  /** Runs the kernel once and acts on what it reports. True if real time should be checked. */
  private step(): boolean {
    const { kernel, alarms } = this;
    const before = this.time;
    const alarmTime = alarms.firstTime;
    const holdsStill = this.isEnding || this.settling.length > 0;
    // With nothing scheduled, this instant is the last in which anything can happen.
    if (holdsStill || (alarmTime === Infinity && !kernel.isBusy)) {
      kernel.run(before);
    } else if (alarmTime >= this.timeout) {
      kernel.run(this.timeout);
    } else {
      const { group } = alarms.first;
      if (group === undefined || alarmTime === before) kernel.run(alarmTime);
      else group.run(alarmTime, this.timeout);
    }
    this.time = kernel.now;
    if (this.time !== before) this.rounds = this.tasks.wakeUps.count = 0;
    else if (++this.rounds > MAX_WAKE_UPS) throw this.loop();

    const { stop } = kernel;
    if (stop !== Stop.Deadline) this.handleStop(stop);
    else if (alarms.firstTime === this.time) this.fireAlarms();
    else if (this.time === before) this.onSettled();
    if (--this.runsToClockCheck > 0) return false;
    this.runsToClockCheck = RUNS_PER_CLOCK_CHECK;
    return true;
  }

  private handleStop(stop: number): void {
    const { kernel } = this;
    switch (stop) {
      case Stop.Edge:
        this.listeners[kernel.events[0]].edge();
        break;
      case Stop.Change:
        for (let index = 0; index < kernel.eventCount && !this.isStopped; index++) {
          this.listeners[kernel.events[index]].changed();
        }
        break;
      case Stop.BudgetSpent:
        this.runsToClockCheck = 0;
        this.limiter.adapt();
        kernel.setStepBudget(this.limiter.stepBudget);
        break;
      case Stop.Finish:
        if (!this.isEnding)
          this.earlyFinish = `${kernel.message}: $finish at ${formatTime(this.now)}`;
        this.isEnding = true;
        for (const wait of this.finishWaits ?? []) wait.resolve();
        this.finishWaits = undefined;
        break;
      default:
        throw this.designFailure();
    }
  }

  private fireAlarms(): void {
    const alarms = this.alarms;
    // Alarms that are set from here on fire after the design has had its turn.
    const limit = alarms.count;
    do alarms.takeFirst().fire();
    while (alarms.firstTime === this.now && !this.isStopped && alarms.first.order < limit);
  }

  /** The design has settled and no alarm is due. */
  private onSettled(): void {
    if (this.settling.length > 0) {
      const waits = this.settling;
      this.settling = [];
      for (const wait of waits) wait.resolve();
    } else if (this.isEnding) {
      if (this.earlyFinish)
        this.earlyFinish += `, before the test had ended\n${this.describeWaits()}`;
      this.helperWarnings = unawaitedHelpers(this.tasks.outlived.current());
      this.stop();
    } else if (this.now >= this.timeout) {
      throw this.timeoutError(`the simulation timed out at ${formatTime(this.now)}`);
    } else {
      throw this.timeoutError(
        `deadlock at ${formatTime(this.now)}: no clock runs and no timer is set`,
      );
    }
  }

  describeWaits(): string {
    return this.tasks.describe();
  }

  private timeoutError(why: string): SimulationTimeout {
    return new SimulationTimeout(`${why}\n${this.describeWaits()}`);
  }

  private loop(detail = ''): SimulationTimeout {
    return this.timeoutError(
      `the bench loops at ${formatTime(this.now)} without letting time pass${detail}`,
    );
  }

  private designFailure(): DesignFailure {
    return new DesignFailure(`at ${formatTime(this.now)}, ${this.kernel.message}`);
  }
}

function usedLate(what: string): Error {
  return asCancellation(new Error(`${what} was used after its simulation had ended`));
}

function checkDuration(duration: number): void {
  if (typeof duration !== 'number' || !(duration >= 0)) {
    throw new RangeError(`a duration is a time of 0 or more, such as ns(10), not ${duration}`);
  }
}
