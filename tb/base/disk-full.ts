import { statfsSync } from 'node:fs';

/** A tool that has failed for lack of room may have removed what it had written. */
const LITTLE_ROOM_BYTES = 8 << 20;

/** For explaining a failed write by a tool that does not say why. */
export function isDiskFull(folder: string): boolean {
  try {
    const { bavail, bsize, files, ffree } = statfsSync(folder);
    return bavail * bsize < LITTLE_ROOM_BYTES || (files > 0 && ffree === 0);
  } catch {
    return false;
  }
}
