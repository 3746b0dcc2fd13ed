import type { Simulation, Subscription } from './types.js';

/** A port's value is a `number` up to 32 bits and a `bigint` above. */
export interface OutputSignal<T = number> {
  readonly name: string;
  readonly width: number;
  readonly sim: Simulation;
  readonly value: T;
  risingEdge(): Promise<void>;
  fallingEdge(): Promise<void>;
  /** Resolves with the next settled value that differs. */
  valueChange(): Promise<T>;
  /** Resolves at once if the signal has the value already. */
  until(value: T): Promise<void>;
  /** Synchronous; called with the new settled value at the time of each change. */
  onChange(callback: (value: T) => void): Subscription;
}

export interface InputSignal<T = number> extends OutputSignal<T> {
  /** A write takes effect after this instant's clock edges; until then it reads as before. */
  value: T;
}

/** The ports of a design that was compiled without types. */
// biome-ignore lint/suspicious/noExplicitAny: only the port's width tells number from bigint
export type UntypedPorts = Readonly<Record<string, InputSignal<any>>>;

export interface Port {
  readonly name: string;
  readonly direction: 'input' | 'output' | 'inout';
  readonly width: number;
}
