/** By Vector's error code, whose first four values are those of the SJA1000's ECC register. */
const KINDS: Record<number, string> = {
  0: 'bit error',
  1: 'form error',
  2: 'stuff error',
  4: 'crc error',
  5: 'form error',
  7: 'ack error',
};

/** `ecc` and `codeExt` are the words that ASC and BLF record with an error frame, where valid. */
export function describeVectorError(ecc: number | undefined, codeExt?: number): string {
  if (codeExt !== undefined) return KINDS[(codeExt >> 6) & 0x3f] ?? 'error frame';
  return (ecc !== undefined && KINDS[(ecc >> 6) & 3]) || 'error frame';
}
