import type { Field, Level, StuffKind } from '../../model/can/index.js';

export interface NamedTransfer {
  /** Picoseconds. */
  readonly time: number;
  readonly kind: 'read' | 'write';
  readonly address: number;
  /** The register or RAM word at that address. */
  readonly name: string;
  readonly data: number;
}

export interface PicturedBit {
  readonly field: Field;
  /** From 0 within the field. A stuff bit shares it with a neighbour. */
  readonly index: number;
  readonly stuff?: StuffKind;
  /** What the model has on the wire. */
  readonly level: Level;
}

export interface FramePicture {
  /** Such as "frame 3 (123#1122), sent by the core". */
  readonly title: string;
  /** From SOF on, with stuff bits. It may end early, or go on into an error frame. */
  readonly bits: readonly PicturedBit[];
  /** The bit at which the core departed from the model, if the failure points at one. */
  readonly differs?: {
    /** Its place in `bits`. */
    readonly at: number;
    /** What the core had there; absent if only the time of the bit's edge was wrong. */
    readonly actual?: Level;
  };
}

/** What a report can show of a failure beside its message. */
export interface FailureDetail {
  /** Readable, and without times, counts or values: failures of one kind have the same. */
  readonly cause: string;
  /** The last host transfers before it, oldest first. */
  readonly transfers: readonly NamedTransfer[];
  readonly frame?: FramePicture;
}
