/** Whether a file begins with one of these signatures, each a byte to a character. */
export function startsWith(head: Uint8Array, ...magics: string[]): boolean {
  return magics.some((magic) =>
    Buffer.from(magic, 'latin1').equals(head.subarray(0, magic.length)),
  );
}
