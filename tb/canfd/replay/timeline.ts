import { UsageError } from '../../base/usage-error.js';

/** More than a stuff error, its error frame and the intermission: the bus is idle after so many. */
export const KEPT_IDLE_BITS = 32;
/** Simulated time counts picoseconds in 53 bits. */
const MAX_PLAYED_TIME = 7200e12;
/** More than are read ahead of the simulation. */
const KEPT_JUMPS = 8192;

/** Relates the time that has been played to the recording's own, across gaps of changed length. */
export class Timeline {
  private jumps = [{ played: 0, recorded: 0 }];

  /** From `played` on, the two times run together again. */
  jump(played: number, recorded: number): void {
    if (this.jumps.push({ played, recorded }) > 2 * KEPT_JUMPS) {
      this.jumps = this.jumps.slice(-KEPT_JUMPS);
    }
  }

  recordedTime(played: number): number {
    const jump = this.jumps.findLast((each) => each.played <= played) ?? this.jumps[0];
    return jump.recorded + (played - jump.played);
  }

  /** For a time that lies after the latest jump. */
  playedTime(recorded: number): number {
    const jump = this.jumps[this.jumps.length - 1];
    return jump.played + (recorded - jump.recorded);
  }
}

export function checkPlayedTime(played: number): void {
  if (played <= MAX_PLAYED_TIME) return;
  throw new UsageError('The replay would pass the limit of two hours of simulated time');
}
