import type { InputHead } from '../input.js';
import type { TrafficError } from '../traffic-error.js';
import type { Rereadable } from './rereadable.js';

export interface CaptureOptions {
  /** A signal's name, the end of its path, or a bit of a vector: `rx`, `top.phy.rx`, `pins[3]`. */
  readonly signal?: string;
  /** Set if 0 is recessive, as on CAN_H. With `'auto'`, the idle level tells. */
  readonly invert?: boolean | 'auto';
  /** Goes on after a malformed line, and hands each to `onInvalid`. */
  readonly skipInvalid?: boolean;
  onWarning?(message: string): void;
  onInvalid?(error: TrafficError): void;
}

export interface CaptureSignal {
  /** With its scopes: `bus.can_rx`. */
  readonly path: string;
  /** What the file's values refer to. One net may appear under several paths. */
  readonly net: string;
  /** 0 for what is not made of bits, such as a real number. */
  readonly width: number;
  /** The declared indices of a vector's first and last bit. */
  readonly range?: readonly [left: number, right: number];
}

/** One bit of a net, counted from its last. */
export interface Wire {
  readonly path: string;
  readonly net: string;
  readonly bit: number;
}

/** An unknown value plays as recessive, but is no sign of activity. */
export type Value = 0 | 1 | 'unknown';

/** What a reader tells of a file as it goes through it. */
export interface CaptureSink {
  /** Takes the file's signals, and gives the wires whose values it wants. */
  declare(signals: readonly CaptureSignal[]): readonly Wire[];
  /** Moves on to a time, in picoseconds from the start. It never falls. */
  at(time: number): void;
  /** `wire` is an index into what `declare` gave. */
  set(wire: number, value: Value): void;
}

export interface CaptureFormat {
  readonly name: string;
  matches(start: InputHead): boolean;
  /** Reads the file from its start, and yields after each piece of bounded size. */
  scan(file: Rereadable, sink: CaptureSink, options: CaptureOptions): AsyncGenerator<void>;
}

/** 100 days. A double holds picoseconds up to there to about a nanosecond. */
export const MAX_CAPTURE_TIME = 100 * 86_400e12;
export const TOO_LATE = 'lies past the limit of 100 days';
