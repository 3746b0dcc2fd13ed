import { CanUsageError } from '../../../model/can/index.js';

/** Rounds to whole picoseconds, and refuses what is no length of time. */
export function wholeDuration(duration: number, what: string): number {
  if (Number.isFinite(duration) && duration >= 0) return Math.round(duration);
  throw new CanUsageError(`${what} must last 0 ps or more, not ${duration}`);
}

export function checkCount(value: number, least: number, what: string): void {
  if (value >= least && Math.floor(value) === value) return;
  throw new CanUsageError(`${what} must be a whole number from ${least}, not ${value}`);
}
