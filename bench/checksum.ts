// The data that the workloads write, and the checksum of what they read. The C++ and Python match.

export function pattern(index: number): number {
  return Math.imul(index + 1, 0x9e3779b1) >>> 0;
}

/** It is cheap, since it is timed. A fault of only the words' top bytes escapes it 1 time in 256. */
export function fold(checksum: number, word: number): number {
  return (Math.imul(checksum, 33) + word) | 0;
}

export function checksumOf(words: Iterable<number>): number {
  let checksum = 0;
  for (const word of words) checksum = fold(checksum, word);
  return checksum >>> 0;
}
