/** What a driver needs of a host bus, whichever protocol carries it. */
export interface HostPort {
  read32(address: number): Promise<number>;
  write32(address: number, data: number): Promise<void>;
}

/** One access, as a bus monitor saw it at the pins. */
export interface HostTransfer {
  readonly kind: 'read' | 'write';
  readonly address: number;
  readonly data: number;
  /** 0 is OKAY. */
  readonly response: number;
  /** The clock edge at which the answer came: BVALID or RVALID rose, or APB completed. */
  readonly time: number;
  /** For a read, the first clock edge that saw the request. */
  readonly requestTime?: number;
}
