import { Watch } from '../kernel.js';
import type { PortListener, Scheduler } from '../scheduler/scheduler.js';
import type { Wait } from '../scheduler/task.js';
import type { InputSignal, Port, Subscription, WaitDescription } from '../types.js';
import { Packed, type Selection } from './packed.js';

/** The clock that drives a signal knows its edges in advance. */
export type EdgeSource = (level: number, wait: Wait<void>) => Promise<void>;

/** Where a slot lies in the kernel. */
export interface SlotAddress {
  readonly index: number;
  /** Its first word in `staged`. */
  readonly stagedWord: number;
}

interface Listener<T> {
  callback: ((value: T) => void) | undefined;
}

function writeRefusal({ name, direction, readOnly }: Port): string | undefined {
  if (readOnly) return `${name} cannot be written: ${readOnly}`;
  return direction === 'output' ? `${name} is an output and cannot be written` : undefined;
}

/** What all ports share, whatever their width: triggers, and the rules for writing. */
export abstract class Signal<T> extends Packed<T> implements InputSignal<T>, PortListener {
  readonly name: string;
  readonly width: number;
  protected readonly memory: Int32Array;
  protected readonly staged: Int32Array;
  /** The port's first word in `memory`. */
  protected readonly word: number;
  /** The port's first word in `staged`. */
  readonly stagedWord: number;
  readonly index: number;
  /** Of its lowest bit, in its slot. */
  readonly offset: number = 0;
  /** It is not all of its slot. */
  readonly isPart: boolean = false;
  /** False if the design or a clock may have changed it, so that writing the same value again counts. */
  protected holdsWrites: boolean;
  /** Why it cannot be written. */
  protected refusal: string | undefined;
  private readonly edgeNames: readonly string[];
  private clock: EdgeSource | undefined;
  /** Replaced and never changed, so that a callback may subscribe or cancel. */
  private listeners: readonly Listener<T>[] = [];
  /** By the level that the edge leads to. */
  private readonly edgeWaits: Wait<void>[][] = [[], []];

  constructor(
    readonly sim: Scheduler,
    protected readonly port: Port,
    { index, stagedWord }: SlotAddress,
  ) {
    super();
    this.index = index;
    this.stagedWord = stagedWord;
    this.holdsWrites = port.direction !== 'inout';
    this.edgeNames = ['falling', 'rising'].map((kind) => `a ${kind} edge of ${port.name}`);
    this.name = port.name;
    this.width = port.width;
    this.refusal = writeRefusal(port);
    this.memory = sim.kernel.ports;
    this.staged = sim.kernel.staged;
    this.word = sim.kernel.portOffsets[index] >>> 2;
  }

  /** A write to it is one word in `staged`, and nothing else. */
  get isPlainInput(): boolean {
    return this.width <= 32 && this.isPlain && this.isWritable;
  }

  get isWritable(): boolean {
    return this.refusal === undefined;
  }

  get listenerCount(): number {
    return this.listeners.length;
  }

  /** The kernel can read and write it with no help. */
  get isPlain(): boolean {
    return !this.port.signed && !this.port.real && this.holdsWrites && !this.clock;
  }

  abstract override select(selection: Selection): Signal<number | bigint>;
  /** Has the kernel report the events that are `Watch` flags here, and no others. */
  protected abstract watch(watch: number): void;
  /** The value in this port's own type. Throws if it does not fit. */
  protected abstract checked(value: T): T;

  risingEdge(): Promise<void> {
    return this.edgeTo(1);
  }

  fallingEdge(): Promise<void> {
    return this.edgeTo(0);
  }

  valueChange(): Promise<T> {
    return this.changeTo(undefined, `a change of ${this.name}`);
  }

  until(value: T): Promise<void> {
    const wanted = this.checked(this.withoutLabel(value));
    if (this.value === wanted) return Promise.resolve();
    const description = () =>
      typeof value === 'string'
        ? `${this.name} to be ${value} (it is ${this.label ?? this.value})`
        : `${this.name} to be ${wanted} (it is ${this.value})`;
    return this.changeTo(wanted, description) as Promise<void>;
  }

  onChange(callback: (value: T) => void): Subscription {
    this.sim.checkOpen(this.name);
    const listener: Listener<T> = { callback };
    this.listeners = [...this.listeners, listener];
    this.updateWatch();
    return {
      cancel: () => {
        listener.callback = undefined;
        this.listeners = this.listeners.filter((other) => other !== listener);
        this.updateWatch();
      },
    };
  }

  /** The types have no `force` here, but an untyped `dut` lets a test call it. */
  force(): never {
    const reason = this.port.readOnly ?? 'only a whole internal signal can be';
    throw new TypeError(`${this.name} cannot be forced: ${reason}`);
  }

  changed(): void {
    const value = this.value;
    const listeners = this.listeners;
    for (let index = 0; index < listeners.length; index++) listeners[index].callback?.(value);
  }

  edge(): void {
    const level = this.value === 0 ? 0 : 1;
    const waits = this.edgeWaits[level];
    if (waits.length === 0) return;
    this.edgeWaits[level] = [];
    for (const wait of waits) wait.resolve();
    this.updateWatch();
  }

  /** Hands the port to a clock. */
  driveBy(clock: EdgeSource, startsLow: boolean): void {
    this.checkOneBit('a clock');
    this.checkWritable();
    if (startsLow) {
      this.sim.kernel.stopClock(this, false);
      this.value = 0 as T;
    }
    this.clock = clock;
    this.refusal = `${this.name} is driven by a clock already`;
  }

  endDrive(): void {
    this.clock = this.refusal = undefined;
    this.holdsWrites = false;
  }

  /** Makes the kernel stop at the edge. */
  watchEdge(level: number, wait: Wait<void>): void {
    if (!wait.isPending) return;
    this.edgeWaits[level].push(wait);
    wait.onDrop = () => {
      this.edgeWaits[level] = this.edgeWaits[level].filter((other) => other !== wait);
      this.updateWatch();
    };
    this.updateWatch();
  }

  /** Takes the pin away from the level just written and back, unseen by `onChange`. */
  pulse(): void {
    this.checkWritable();
    if (this.holdsWrites) this.sim.kernel.queueWrite(this.index);
    this.sim.kernel.queuePulse(this);
    this.sim.recorder?.pulse(this.name, Number(this.value));
  }

  checkOneBit(use: string): void {
    if (this.width !== 1) {
      throw new TypeError(`${this.name} is ${this.width} bits wide, but ${use} needs one bit`);
    }
  }

  protected checkWritable(): void {
    this.sim.checkOpen(this.name);
    if (this.refusal !== undefined) throw new TypeError(this.refusal);
  }

  private edgeTo(level: number): Promise<void> {
    if (this.clock !== undefined) return this.clock(level, this.sim.newWait(this.edgeNames[level]));
    this.checkOneBit('an edge');
    const wait = this.sim.newWait<void>(this.edgeNames[level]);
    this.watchEdge(level, wait);
    return wait.promise;
  }

  private changeTo(wanted: T | undefined, description: WaitDescription): Promise<T> {
    const wait = this.sim.newWait<T>(description);
    const subscription = this.onChange((value) => {
      if (wanted !== undefined && value !== wanted) return;
      subscription.cancel();
      wait.resolve(value);
    });
    wait.onDrop = subscription.cancel;
    return wait.promise;
  }

  protected updateWatch(): void {
    if (this.sim.isClosed) return;
    const edges = this.edgeWaits[0].length + this.edgeWaits[1].length > 0 ? Watch.Edges : 0;
    this.watch(edges | (this.listeners.length > 0 ? Watch.Change : 0));
  }
}

/** Stands for a signal that a clock or a reset can drive. */
export const DRIVEN = Symbol('driven');

/** The implementation behind a signal that a user hands in. */
export function signalOf(signal: unknown, use: string): Signal<number> {
  if (signal instanceof Signal) return signal;
  const driven = (signal as { [DRIVEN]?: () => Signal<number> } | undefined)?.[DRIVEN]?.();
  if (driven) return driven;
  throw new TypeError(`${use} needs a port of the design, such as dut.clk, not ${signal}`);
}
