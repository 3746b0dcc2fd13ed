export interface Crc {
  readonly width: number;
  /** Without its top term. */
  readonly polynomial: number;
  readonly initial: number;
}

export const CRC15: Crc = { width: 15, polynomial: 0x4599, initial: 0 };
export const CRC17: Crc = { width: 17, polynomial: 0x1685b, initial: 0x10000 };
export const CRC21: Crc = { width: 21, polynomial: 0x102899, initial: 0x100000 };

/** The register after one more bit. */
export function crcStep(crc: Crc, register: number, bit: number): number {
  const feedback = (register >>> (crc.width - 1)) ^ bit;
  return ((register << 1) & ((1 << crc.width) - 1)) ^ (feedback * crc.polynomial);
}

/** The four bits that open an FD frame's CRC field: the count in Gray code, then even parity. */
export function stuffCountBits(dynamicStuffBits: number): number {
  const count = dynamicStuffBits & 7;
  // Each step of a Gray code flips one bit, so its parity is that of the count.
  return ((count ^ (count >> 1)) << 1) | (count & 1);
}
