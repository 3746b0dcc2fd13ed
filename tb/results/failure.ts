// A failure as it is stored. All times are in picoseconds.

export interface Failure {
  readonly message: string;
  /** A shell command that runs this test alone, with waves. */
  readonly replay: string;
  /** The simulated time at which it happened. */
  readonly time?: number;
  readonly detail?: FailureDetail;
  /** The rest of the failure is that of the shrunk run; `message` is the whole run's. */
  readonly shrunk?: { readonly from: number; readonly to: number; readonly message: string };
}

/** What a report can show of a failure beside its message. */
export interface FailureDetail {
  /** Readable, and without times, counts or values: failures of one kind have the same. */
  readonly cause: string;
  /** The last host transfers before it, oldest first. */
  readonly transfers?: readonly NamedTransfer[];
  readonly frame?: FramePicture;
  readonly ports?: PortHistory;
}

export interface NamedTransfer {
  readonly time: number;
  readonly kind: 'read' | 'write';
  readonly address: number;
  /** The register or RAM word at that address. */
  readonly name: string;
  readonly data: number;
}

/** The design's ports over the last cycles before a failure. */
export interface PortHistory {
  readonly start: number;
  readonly end: number;
  readonly signals: readonly PortChanges[];
}

export interface PortChanges {
  readonly name: string;
  readonly width: number;
  /** In the order of time. The first gives the value at `start`. Values have no `0x`. */
  readonly changes: readonly (readonly [time: number, hexadecimal: string])[];
}

export interface PicturedBit {
  /** The name of the frame's field. */
  readonly field: string;
  /** From 0 within the field. A stuff bit shares it with a neighbour. */
  readonly index: number;
  readonly stuff?: 'dynamic' | 'fixed';
  /** What the model has on the wire. */
  readonly level: 0 | 1;
}

/** The frame of a serial bus that a failure is about, bit by bit. */
export interface FramePicture {
  /** Such as "frame 3 (123#1122), sent by the core". */
  readonly title: string;
  /** From its start, with stuff bits. It may end early, or go on into an error frame. */
  readonly bits: readonly PicturedBit[];
  /** The bit at which the design departed from the model, if the failure points at one. */
  readonly differs?: {
    /** Its place in `bits`. */
    readonly at: number;
    /** What the design had there; absent if only the time of the bit's edge was wrong. */
    readonly actual?: 0 | 1;
  };
}

/** The `cause` of a failure of which only the message is known. */
export function causeOfMessage(message: string): string {
  return message
    .split('\n')[0]
    .replace(/\bAt [\d.]+ \w+[:,] /, '')
    .replace(/(?<!\.s?v:)\b(0x[\da-f]+|\d+(\.\d+)?)( [pnum]?s)?\b/gi, 'N');
}
