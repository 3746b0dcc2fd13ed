import type { AnyCollector, AnyCovergroup } from './covergroups.js';
import type { Log } from './log.js';
import type { Random } from './random.js';
import type { UntypedPorts } from './signals/signal-types.js';

export type * from './signals/signal-types.js';

export interface Subscription {
  cancel(): void;
}

/** A synchronous timer that allocates nothing when it is set. */
export interface Alarm {
  /** Takes an absolute time, now or later, and replaces the one set before. */
  set(time: number): void;
  cancel(): void;
}

export interface Task<T = void> {
  readonly name: string;
  /** True once it has returned, failed or been cancelled. */
  readonly done: boolean;
  readonly cancelled: boolean;
  /** The task's result. Rejects if the task fails or is cancelled. */
  join(): Promise<T>;
  /** The task never resumes from what it waits for, so its `finally` blocks do not run. */
  cancel(): void;
}

/** What `first`, `combine` and `withTimeout` take. A function runs as a task of its own. */
export type Awaitable<T = unknown> = PromiseLike<T> | Task<T> | (() => PromiseLike<T>);

export type Result<A> = A extends Awaitable<infer T> ? T : never;

/** What a task waits for, as a timeout lists it: "a rising edge of clk". */
export type WaitDescription = string | (() => string);

export interface Simulation {
  /** Picoseconds since the start. */
  readonly now: number;
  readonly random: Random;
  readonly log: Log;
  timer(duration: number): Promise<void>;
  /** Resolves when the design has no more to do at this instant. */
  settled(): Promise<void>;
  /** Resolves when the RTL calls `$finish`. The design can still be read, but time has ended. */
  finished(): Promise<void>;
  /** Runs `body` at once, up to its first `await`. An error that nobody joins fails the run. */
  spawn<T>(name: string, body: () => Promise<T>): Task<T>;
  /** Holds simulated time still until real I/O is done. Pauses end in the order of their calls. */
  pause<T>(promise: PromiseLike<T>): Promise<T>;
  /** Rejects with a `SimulationTimeout` if `awaitable` takes longer than `duration`. */
  withTimeout<T>(awaitable: Awaitable<T>, duration: number, what?: string): Promise<T>;
  /** A new collector, whose counts go into the run's coverage. Those of one group are added up. */
  cover<Collector extends AnyCollector>(group: AnyCovergroup<Collector>): Collector;
  alarm(callback: () => void): Alarm;
  /** A promise that an agent settles from a callback, and that a timeout can describe. */
  wait<T = void>(
    description: WaitDescription,
    register: (resolve: (value: T) => void, reject: (error: Error) => void) => void,
  ): Promise<T>;
  /** What each task waits for, as a timeout lists it. */
  describeWaits(): string;
  /** Fails the run. A synchronous callback may also simply throw. */
  fail(error: Error): void;
  /** Runs when the simulation ends, however it ends. May throw to fail a run that had passed. */
  onEnd(callback: (failure: Error | undefined) => void): void;
}

/** What the body of a simulation is given. */
export interface Bench<Ports = UntypedPorts> {
  readonly dut: Ports;
  readonly sim: Simulation;
}
