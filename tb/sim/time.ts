/**
 * Times are numbers of picoseconds. Simulated time is always a whole number of them: timers round
 * a fraction to the nearest, and only a clock's period keeps it.
 */

export interface Frequency {
  readonly hertz: number;
}

/** Removes the noise of decimal fractions, so that `ns(1.005)` is 1005 and not a hair less. */
function picoseconds(value: number): number {
  const whole = Math.round(value);
  return Math.abs(value - whole) <= Math.abs(value) * 2 ** -50 ? whole : value;
}

export const ps = (count: number): number => picoseconds(count);
export const ns = (count: number): number => picoseconds(count * 1e3);
export const us = (count: number): number => picoseconds(count * 1e6);
export const ms = (count: number): number => picoseconds(count * 1e9);

export const Hz = (count: number): Frequency => ({ hertz: count });
export const kHz = (count: number): Frequency => Hz(count * 1e3);
export const MHz = (count: number): Frequency => Hz(count * 1e6);

const UNITS = [
  ['s', 12],
  ['ms', 9],
  ['us', 6],
  ['ns', 3],
] as const;

/** The time to the picosecond, in the largest unit that fits: `12.5 ns`. */
export function formatTime(time: number): string {
  if (!Number.isFinite(time)) return `${time} ps`;
  for (const [unit, digits] of UNITS) {
    if (Math.abs(time) < 10 ** digits) continue;
    const text = BigInt(Math.round(time)).toString();
    const fraction = text.slice(-digits).replace(/0+$/, '');
    return `${text.slice(0, -digits)}${fraction && '.'}${fraction} ${unit}`;
  }
  return `${time} ps`;
}
