/** A bus level: 0 is dominant, 1 is recessive. */
export type Level = 0 | 1;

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
