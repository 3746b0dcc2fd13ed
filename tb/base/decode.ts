// Turns the bytes of every file that canbench reads into text.

/**
 * UTF-16 shows in its mark or, since every format here is mostly ASCII, in its zero bytes.
 * `codePage` is for formats that old Windows tools write, and serves if the bytes are not UTF-8.
 */
export function encodingOf(head: Uint8Array, codePage?: string): string {
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  let [units, little, big] = [0, 0, 0];
  for (let at = 0; at + 1 < Math.min(head.length, 4096); at += 2) {
    if (head[at] !== 0 || head[at + 1] !== 0) units++;
    if (head[at] !== 0 && head[at + 1] === 0) little++;
    if (head[at] === 0 && head[at + 1] !== 0) big++;
  }
  if (little > units / 2) return 'utf-16le';
  if (big > units / 2) return 'utf-16be';
  if (codePage === undefined || (head[0] === 0xef && head[1] === 0xbb)) return 'utf-8';
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(head, { stream: true });
    return 'utf-8';
  } catch {
    return codePage;
  }
}

/** Drops a byte order mark. */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes);
}
