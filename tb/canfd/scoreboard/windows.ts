/** The longest that each change may take to reach the other side, in picoseconds. */
export interface CrossingWindows {
  /** SR, ECR, ESR and their flags; TSR and its flag; a failed attempt; SBR. */
  readonly status: number;
  /** The restart of the timestamp counter, from a write of CTS. */
  readonly restart: number;
  /** A stored, dropped or sent frame, from the end of intermission. */
  readonly frame: number;
  /** A request or a cancel, from its write. */
  readonly request: number;
  /** The interrupt line, from a change of ISR or IER; both output pins, from a hard reset. */
  readonly line: number;
  /** The answer to a host access, from its request. */
  readonly answer: number;
}

interface Periodic {
  readonly period: number;
}

export function crossingWindows(hostClock: Periodic, canClock: Periodic): CrossingWindows {
  // Edges are rounded to whole picoseconds, so n periods may be up to one picosecond longer.
  const span = (hostCycles: number, canCycles: number): number =>
    Math.ceil(hostCycles * hostClock.period + canCycles * canClock.period);
  return {
    status: span(16, 16),
    restart: span(4, 10),
    frame: span(128, 0),
    request: span(128, 12),
    line: span(2, 0),
    answer: span(128, 0),
  };
}
