// The TypeScript end of kernel/kernel.h. The two agree on these constants and on `Control`.
import type { ClockSchedule } from './clocks/clock-grid.js';
import type { DpiImport, DpiServer } from './dpi.js';
import { type Plusargs, plusargList } from './plusargs.js';

export type { Plusargs };

export const Stop = {
  Deadline: 0,
  Edge: 1,
  Change: 2,
  BudgetSpent: 3,
  Finish: 4,
  Failure: 5,
} as const;
export const Watch = { Change: 1, Edges: 2 } as const;

const NOW = 0;
const DEADLINE = 1;
const EDGE_TIME = 2;
const STOP = 6;
const STEP_BUDGET = 7;
const HAS_WRITES = 8;
const WRITE_ROUND = 9;
const EVENT_COUNT = 10;
const WATCHES_CHANGED = 11;
const OFFLOAD = 13;
const EDGES_PASSED = 14;

type View = 'control' | 'ports' | 'watches' | 'written' | 'events' | 'staged';

export type ChannelMemory = Record<'state' | 'buffer', Uint8Array>;

/** Each returns the memory that it shares; see kernel/offload.h. A port of -1 is none. */
export interface OffloadCalls {
  addOffload(clockPort: number, maySleep: 0 | 1): Uint8Array;
  addChannel(offload: number, beatBytes: number, ports: readonly number[]): ChannelMemory;
  addMemoryPort(offload: number, channels: number[], strobe: number, response: number): Uint8Array;
}

interface Instance extends Record<View, Uint8Array>, OffloadCalls {
  portOffsets: number[];
  hasDelays: 0 | 1;
  run(): void;
  addClock(port: number, bit: number, ...schedule: number[]): void;
  stopClock(port: number, bit: number, keepsFall: 0 | 1): void;
  noteReset(port: number, bit: number, activeLow: 0 | 1): void;
  pulse(port: number, bit: number): void;
  onLongLoop(callback: () => void): void;
  deposit(port: number, offset: number, word: number, mask: number): void;
  message(): string;
  finish(): void;
  coverageCounts(): ArrayBuffer;
  free(): void;
}

export interface Addon {
  /** It was built in the plain mode, which takes no short cut. */
  readonly isPlain?: boolean;
  readonly imports?: readonly DpiImport[];
  /** Each of the plusargs ends in a NUL. */
  open(
    seed: number,
    randomState: 0 | 1,
    wavesPath: string,
    plusargs: string,
    isGiven?: string,
    callImport?: DpiServer['call'],
  ): Instance;
}

export interface OpenOptions {
  readonly seed: number;
  readonly randomState: boolean;
  /** Empty for none. */
  readonly wavesPath: string;
  readonly plusargs?: Plusargs;
  readonly dpi?: DpiServer;
}

/** One bit of the port with this index, counted from its lowest. */
export interface Pin {
  readonly index: number;
  readonly offset: number;
}

export function wordsOf(bytes: Uint8Array): Int32Array {
  return new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
}

/** One instance of a design. Nothing here may be used after `free`. */
export class Kernel {
  /** The design's own memory. */
  readonly ports: Int32Array;
  readonly portOffsets: readonly number[];
  readonly staged: Int32Array;
  readonly events: Int32Array;
  /** Undefined in the plain mode, and if a DPI import could meet an agent that has not caught up. */
  readonly offloads: OffloadCalls | undefined;
  private readonly times: Float64Array;
  private readonly control: Int32Array;
  private readonly watches: Int32Array;
  private readonly written: Int32Array;
  private readonly runNative: () => void;

  /** The design may change although nothing else is scheduled: it has a clock, or delays. */
  isBusy: boolean;
  private readonly clocked = new Set<string>();

  static open(
    addon: Addon,
    { seed, randomState, wavesPath, plusargs = [], dpi }: OpenOptions,
  ): Kernel {
    const texts = plusargList(plusargs).map((text) => `${text}\0`);
    return new Kernel(
      addon.open(seed, randomState ? 1 : 0, wavesPath, texts.join(''), dpi?.isGiven, dpi?.call),
      addon.isPlain,
      dpi?.isGiven.includes('1'),
    );
  }

  constructor(
    private readonly instance: Instance,
    readonly isPlain = false,
    hasImports = false,
  ) {
    this.offloads = isPlain || hasImports ? undefined : instance;
    this.ports = wordsOf(instance.ports);
    this.portOffsets = instance.portOffsets;
    this.staged = wordsOf(instance.staged);
    this.events = wordsOf(instance.events);
    this.times = new Float64Array(instance.control.buffer, instance.control.byteOffset, 3);
    this.control = wordsOf(instance.control);
    this.watches = wordsOf(instance.watches);
    this.written = wordsOf(instance.written);
    this.runNative = instance.run;
    this.isBusy = instance.hasDelays === 1;
  }

  get now(): number {
    return this.times[NOW];
  }

  get stop(): number {
    return this.control[STOP];
  }

  get eventCount(): number {
    return this.control[EVENT_COUNT];
  }

  get writeRound(): number {
    return this.control[WRITE_ROUND];
  }

  get nextEdgeTime(): number {
    return this.times[EDGE_TIME];
  }

  get message(): string {
    return this.instance.message();
  }

  setStepBudget(instants: number): void {
    this.control[STEP_BUDGET] = instants;
  }

  run(deadline: number): void {
    this.times[DEADLINE] = deadline;
    this.runNative();
  }

  /** Returns by how many edges, rising and falling, `nextEdgeTime` has moved on. */
  runOffloaded(first: number, deadline: number): number {
    this.control[OFFLOAD] = first;
    this.run(deadline);
    return this.control[EDGES_PASSED];
  }

  /** Has the port's staged value applied after the clock edges of this instant. */
  queueWrite(port: number): void {
    this.queueWrites(port >> 5, 1 << port);
  }

  /** The same for some of the 32 ports from `32 * group` on. */
  queueWrites(group: number, mask: number): void {
    this.written[group] |= mask;
    this.control[HAS_WRITES] = 1;
  }

  /** Before the next writes, the pin leaves its level for one evaluation. */
  queuePulse({ index, offset }: Pin): void {
    this.instance.pulse(index, offset);
  }

  watch(port: number, watch: number): void {
    if (this.watches[port] === watch) return;
    this.watches[port] = watch;
    this.control[WATCHES_CHANGED] = 1;
  }

  /** Stages the bits of `mask` at a byte of a port or a memory. Other bits stay as they are then. */
  deposit(port: number, offset: number, word: number, mask: number): void {
    this.instance.deposit(port, offset, word, mask);
  }

  addClock({ index, offset }: Pin, schedule: ClockSchedule): void {
    const { next, whole, remainder, denominator, error, edge, fallShift, jitter, seed } = schedule;
    const shape = [edge % 2 ** 32, fallShift, jitter, seed];
    this.instance.addClock(index, offset, next, whole, remainder, denominator, error, ...shape);
    this.clocked.add(`${index}.${offset}`);
    this.isBusy = true;
  }

  /** With `keepsFall`, a clock that is high still makes its falling edge. */
  stopClock({ index, offset }: Pin, keepsFall: boolean): void {
    this.instance.stopClock(index, offset, keepsFall ? 1 : 0);
    this.clocked.delete(`${index}.${offset}`);
    this.isBusy = this.clocked.size > 0 || this.instance.hasDelays === 1;
  }

  /** Coverage counts from the first reset. */
  noteReset({ index, offset }: Pin, activeLow: boolean): void {
    this.instance.noteReset(index, offset, activeLow ? 1 : 0);
  }

  /** Is called from within an evaluation that has looped for long, in a build for waves. */
  onLongLoop(callback: () => void): void {
    this.instance.onLongLoop(callback);
  }

  finish(): void {
    this.instance.finish();
  }

  coverageCounts(): number[] {
    return Array.from(new Float64Array(this.instance.coverageCounts()));
  }

  free(): void {
    this.instance.free();
  }
}
