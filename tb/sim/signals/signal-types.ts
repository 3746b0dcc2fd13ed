import type { Simulation, Subscription } from '../types.js';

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

/** Reads the pin, whoever drives it. A write drives it from the bench until `release`. */
export interface InoutSignal<T = number> extends InputSignal<T> {
  release(): void;
}

/** A signal inside the design. A write is a deposit, which the RTL may overwrite. */
export interface InternalSignal<T = number> extends InputSignal<T> {
  /** Holds the signal at `value`, whatever the RTL assigns. */
  force(value: T): void;
  /** Ends a force. A register keeps the value until its next assignment. */
  release(): void;
}

/** A word of a memory inside the design. It has no triggers. */
export type MemoryWord<T = number> = Pick<InputSignal<T>, 'name' | 'width' | 'value'>;

/** An unpacked array, with the indices that it has in the RTL. It iterates from the lowest. */
export interface SignalArray<Element> extends Iterable<Element> {
  readonly name: string;
  readonly length: number;
  /** The lowest index. */
  readonly low: number;
  readonly [index: number]: Element;
}

/** The ports of a design that was compiled without types. */
export type UntypedPorts = Readonly<Record<string, UntypedSignal>>;

// biome-ignore lint/suspicious/noExplicitAny: only the port's width tells number from bigint
interface UntypedSignal extends InternalSignal<any>, SignalArray<UntypedSignal> {}

export interface Port {
  readonly name: string;
  readonly direction: 'input' | 'output' | 'inout';
  /** Of one element, if it is an array. */
  readonly width: number;
  readonly signed?: true;
  /** A `real`, whose value is a `number` although its width is 64. */
  readonly real?: true;
  /** Of an unpacked array, from the left. */
  readonly dimensions?: readonly {
    readonly low: number;
    readonly length: number;
    /** Declared from its highest index down, as in `[3:0]`. */
    readonly descending?: true;
  }[];
  /** Named in `signals`. Its direction is `inout`, or `output` for a parameter. */
  readonly internal?: true;
}
