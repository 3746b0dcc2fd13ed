/** A bus level: 0 is dominant, 1 is recessive. */
export type Level = 0 | 1;

/** A step of a waveform. */
export interface LevelChange {
  /** Picoseconds. */
  readonly time: number;
  readonly level: Level;
}

export interface Frame {
  readonly id: number;
  readonly extended: boolean;
  readonly format: 'classic' | 'fd';
  /** Only classic frames can be remote. */
  readonly remote: boolean;
  readonly brs: boolean;
  readonly esi: boolean;
  /** As on the wire: a remote frame, or a classic one above 8, says more than `data` holds. */
  readonly dlc: number;
  readonly data: Uint8Array;
  /** Bits that receivers accept at either level. Absent means the usual value: 1, 0 and 0. */
  readonly srr?: Level;
  readonly rrs?: Level;
  readonly r0?: Level;
}

/** One bit rate. The prescaler is in clock cycles; the rest is in time quanta. */
export interface PhaseTiming {
  readonly prescaler: number;
  /** Propagation segment plus phase segment 1. */
  readonly tseg1: number;
  /** Phase segment 2. */
  readonly tseg2: number;
  readonly sjw: number;
}

export interface BitTiming {
  readonly nominal: PhaseTiming;
  readonly data: PhaseTiming;
  /** Turns transmitter delay compensation on, with this offset in clock cycles. */
  readonly tdcOffset?: number;
}

export type ErrorKind = 'bit' | 'stuff' | 'crc' | 'form' | 'ack';
export type ErrorState = 'active' | 'passive' | 'bus-off';

/** The fields of a data or remote frame, in the order of the wire. */
export const FRAME_FIELDS = [
  'sof',
  'id',
  'srr',
  'ide',
  'id-extension',
  'rtr',
  'rrs',
  'fdf',
  'r0',
  'res',
  'brs',
  'esi',
  'dlc',
  'data',
  'stuff-count',
  'crc',
  'crc-delimiter',
  'ack',
  'ack-delimiter',
  'eof',
] as const;

/** All that a bit on the bus can belong to. */
export const FIELDS = [
  ...FRAME_FIELDS,
  'active-flag',
  'passive-flag',
  'error-delimiter',
  'overload-flag',
  'overload-delimiter',
  'intermission',
  'suspend',
  'idle',
  'integration',
  'bus-off',
] as const;

export type Field = (typeof FIELDS)[number];
export type StuffKind = 'dynamic' | 'fixed';
export type Role = 'transmitter' | 'receiver';

/** A dynamic stuff bit has the field and index of the bit before it; a fixed one, of the next. */
export interface BitLabel {
  readonly field: Field;
  /** From 0, in the order of the wire, without stuff bits. */
  readonly index: number;
  readonly stuff: StuffKind | undefined;
}

/** A receiver cannot tell RTR, RRS and SRR apart while they pass, and calls each of them `rtr`. */
export interface BitPosition extends BitLabel {
  readonly role: Role;
}

export interface NodeConfig {
  readonly timing: BitTiming;
  /** `loopback` hears only itself. `monitor` also hears itself, starts no frame and counts nothing. */
  readonly mode?: 'normal' | 'loopback' | 'monitor';
  /** Whether res = 1 is a protocol exception (the default) or a form error. */
  readonly protocolException?: boolean;
  /** Whether recovery starts with bus-off, or (the default) waits for `recoveryRequested`. */
  readonly autoRecovery?: boolean;
}

export type Activity = 'integrating' | 'idle' | 'busy' | 'exception' | 'bus-off' | 'recovering';

export interface NodeStatus {
  readonly tec: number;
  /** During recovery, the number of idle sequences seen. */
  readonly rec: number;
  readonly errorState: ErrorState;
  readonly activity: Activity;
  /** The latest secondary sample point, in cycles from the start of a bit. */
  readonly tdcv: number;
}

/** `cycle` is the clock edge of the step; `sofEnd` is the last cycle of the frame's SOF bit. */
export type NodeEvent = { readonly cycle: number } & (
  | { readonly kind: 'started'; readonly frame: Frame }
  | { readonly kind: 'sent'; readonly frame: Frame; readonly sofEnd: number }
  | {
      readonly kind: 'received';
      readonly frame: Frame;
      readonly sofEnd: number;
      /** False only if this node withheld its ACK and no other gave one. */
      readonly acknowledged: boolean;
    }
  | { readonly kind: 'arbitration-lost'; readonly position: BitPosition }
  | {
      readonly kind: 'error';
      readonly error: ErrorKind;
      /** Found at the data rate, or a CRC error in a frame that switched its rate. */
      readonly fast: boolean;
      readonly position: BitPosition;
      /** Whether it ends an attempt of this node to send a frame. */
      readonly endsAttempt: boolean;
    }
  | { readonly kind: 'overload' }
  | { readonly kind: 'exception' }
  | { readonly kind: 'idle-edge' }
  | { readonly kind: 'sof' }
  | { readonly kind: 'bus-off' }
  | { readonly kind: 'recovered' }
  | { readonly kind: 'status'; readonly status: NodeStatus }
);

export type NodeListener = (event: NodeEvent) => void;
