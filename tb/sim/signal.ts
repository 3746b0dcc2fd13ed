import { Watch, Write } from './kernel.js';
import type { PortListener, Scheduler } from './scheduler.js';
import type { Wait } from './task.js';
import type { InputSignal, Port, Subscription, WaitDescription } from './types.js';

/** The clock that drives a signal knows its edges in advance. */
export interface EdgeSource {
  nextEdge(level: number, description: string): Promise<void>;
}

interface Listener<T> {
  callback: ((value: T) => void) | undefined;
}

/** What all ports share, whatever their width: triggers, and the rules for writing. */
export abstract class Signal<T> implements InputSignal<T>, PortListener {
  readonly name: string;
  readonly width: number;
  protected readonly memory: Int32Array;
  protected readonly staged: Int32Array;
  /** The port's first word in `memory`. */
  protected readonly word: number;
  private readonly isOutput: boolean;
  private clock: EdgeSource | undefined;
  /** Replaced and never changed, so that a callback may subscribe or cancel. */
  private listeners: readonly Listener<T>[] = [];
  /** By the level that the edge leads to. */
  private readonly edgeWaits: Wait<void>[][] = [[], []];

  constructor(
    readonly sim: Scheduler,
    port: Port,
    readonly index: number,
    /** The port's first word in `staged`. */
    protected readonly stagedWord: number,
  ) {
    this.name = port.name;
    this.width = port.width;
    this.isOutput = port.direction === 'output';
    this.memory = sim.kernel.ports;
    this.staged = sim.kernel.staged;
    this.word = sim.kernel.portOffsets[index] >>> 2;
  }

  abstract get value(): T;
  abstract set value(value: T);
  /** The value in this port's own type. Throws if it does not fit. */
  protected abstract checked(value: T): T;

  risingEdge(): Promise<void> {
    return this.edgeTo(1, `a rising edge of ${this.name}`);
  }

  fallingEdge(): Promise<void> {
    return this.edgeTo(0, `a falling edge of ${this.name}`);
  }

  valueChange(): Promise<T> {
    return this.changeTo(undefined, `a change of ${this.name}`);
  }

  until(value: T): Promise<void> {
    const wanted = this.checked(value);
    if (this.value === wanted) return Promise.resolve();
    const description = () => `${this.name} to be ${wanted} (it is ${this.value})`;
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

  changed(): void {
    const value = this.value;
    const listeners = this.listeners;
    for (let index = 0; index < listeners.length; index++) listeners[index].callback?.(value);
  }

  edge(): void {
    const level = Number(this.value);
    const waits = this.edgeWaits[level];
    if (waits.length === 0) return;
    this.edgeWaits[level] = [];
    for (const wait of waits) wait.resolve();
    this.updateWatch();
  }

  /** Hands the port to a clock, which starts it low. */
  driveBy(clock: EdgeSource): void {
    this.checkOneBit('a clock');
    this.value = 0 as T;
    this.clock = clock;
  }

  /** Takes the port away from its present level and back, unseen by `onChange`. */
  pulse(): void {
    this.checkWritable();
    this.sim.kernel.queueWrite(this.index, Write.Pulse);
    this.sim.recorder?.pulse(this.name, Number(this.value));
  }

  checkOneBit(use: string): void {
    if (this.width !== 1) {
      throw new TypeError(`${this.name} is ${this.width} bits wide, but ${use} needs one bit`);
    }
  }

  protected checkWritable(): void {
    this.sim.checkOpen(this.name);
    if (this.isOutput) throw new TypeError(`${this.name} is an output and cannot be written`);
    if (this.clock) throw new TypeError(`${this.name} is driven by a clock already`);
  }

  protected misfit(value: unknown): RangeError {
    const shown = typeof value === 'string' ? JSON.stringify(value) : String(value);
    const bits = this.width === 1 ? '1 bit' : `${this.width} bits`;
    return new RangeError(`${shown} does not fit ${this.name}, an unsigned integer of ${bits}`);
  }

  private edgeTo(level: number, description: string): Promise<void> {
    if (this.clock) return this.clock.nextEdge(level, description);
    this.checkOneBit('an edge');
    const wait = this.sim.newWait<void>(description);
    this.edgeWaits[level].push(wait);
    this.updateWatch();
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

  private updateWatch(): void {
    if (this.sim.isClosed) return;
    const edges = this.edgeWaits[0].length + this.edgeWaits[1].length > 0 ? Watch.Edges : 0;
    this.sim.kernel.watch(this.index, edges | (this.listeners.length > 0 ? Watch.Change : 0));
  }
}

/** Up to 32 bits. */
class NarrowSignal extends Signal<number> {
  private readonly shift = (this.sim.kernel.portOffsets[this.index] & 3) * 8;
  private readonly mask = (2 ** this.width - 1) | 0;

  get value(): number {
    this.sim.checkOpen(this.name);
    return ((this.memory[this.word] >>> this.shift) & this.mask) >>> 0;
  }

  set value(value: number) {
    this.checkWritable();
    const bits = this.checked(value) | 0;
    if (this.staged[this.stagedWord] === bits) return;
    this.staged[this.stagedWord] = bits;
    this.sim.kernel.queueWrite(this.index, Write.Value);
    this.sim.recorder?.write(this.name, bits >>> 0);
  }

  protected checked(value: number): number {
    const number = typeof value === 'bigint' ? Number(value) : value;
    if (typeof number !== 'number' || (number & this.mask) >>> 0 !== number)
      throw this.misfit(value);
    return number;
  }
}

class WideSignal extends Signal<bigint> {
  private readonly words = Math.ceil(this.width / 32);

  get value(): bigint {
    this.sim.checkOpen(this.name);
    let value = 0n;
    for (let index = this.words - 1; index >= 0; index--) {
      value = (value << 32n) | BigInt(this.memory[this.word + index] >>> 0);
    }
    return value;
  }

  set value(value: bigint) {
    this.checkWritable();
    const whole = this.checked(value);
    for (let index = 0, rest = whole; index < this.words; index++, rest >>= 32n) {
      this.staged[this.stagedWord + index] = Number(BigInt.asIntN(32, rest));
    }
    this.sim.kernel.queueWrite(this.index, Write.Value);
    this.sim.recorder?.write(this.name, whole);
  }

  protected checked(value: bigint): bigint {
    const whole = Number.isSafeInteger(value) ? BigInt(value) : value;
    if (typeof whole !== 'bigint' || BigInt.asUintN(this.width, whole) !== whole) {
      throw this.misfit(value);
    }
    return whole;
  }
}

export type AnySignal = Signal<number> | Signal<bigint>;

export function createSignals(sim: Scheduler, ports: readonly Port[]): AnySignal[] {
  let stagedWord = 0;
  return ports.map((port, index) => {
    const signal = new (port.width <= 32 ? NarrowSignal : WideSignal)(sim, port, index, stagedWord);
    stagedWord += Math.ceil(port.width / 32);
    sim.listeners.push(signal);
    return signal;
  });
}

/** The implementation behind a signal that a user hands in. */
export function signalOf(signal: unknown, use: string): Signal<number> {
  if (signal instanceof Signal) return signal;
  throw new TypeError(`${use} needs a port of the design, such as dut.clk, not ${signal}`);
}
