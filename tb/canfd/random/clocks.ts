import type { Random } from '../../sim/index.js';

export interface Clocks {
  readonly canClockHz: number;
  readonly hostClockHz: number;
  readonly hostPhase: number;
}

export const SLOWEST_CLOCK_HZ = 8e6;
export const FASTEST_CAN_CLOCK_HZ = 80e6;
export const FASTEST_HOST_CLOCK_HZ = 200e6;
const USUAL_CAN_CLOCKS_HZ = [8e6, 16e6, 20e6, 24e6, 40e6, 80e6];

/** Any pair that the guide allows: a faster, unrelated host clock, or two from one source. */
export function randomClocks(random: Random): Clocks {
  const canClockHz = random.chance(0.7)
    ? random.pick(USUAL_CAN_CLOCKS_HZ)
    : random.int(SLOWEST_CLOCK_HZ, FASTEST_CAN_CLOCK_HZ);
  const relation = random.weighted([
    [6, 'unrelated'],
    [1, 'fastest'],
    [1, 'equal'],
    [1, 'multiplied'],
    [1, 'divided'],
  ]);
  const hostClockHz = {
    unrelated: random.int(canClockHz + 1, Math.min(4 * canClockHz, FASTEST_HOST_CLOCK_HZ)),
    fastest: FASTEST_HOST_CLOCK_HZ,
    equal: canClockHz,
    multiplied: 2 * canClockHz,
    divided: canClockHz / Math.floor(canClockHz / SLOWEST_CLOCK_HZ),
  }[relation];
  const isAsynchronous = relation === 'unrelated' || relation === 'fastest';
  const hostPhase = isAsynchronous ? random.int(0, Math.floor(1e12 / hostClockHz)) : 0;
  return { canClockHz, hostClockHz, hostPhase };
}
