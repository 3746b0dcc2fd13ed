import {
  countSteps,
  MAX_CHOSEN_STEPS,
  type Step,
  type StepRange,
  stepsIn,
} from '../random/steps.js';

export interface Shrinking {
  /** Whether a run of just these steps fails as the whole run did. */
  failsAlike(steps: readonly Step[]): Promise<boolean>;
  /** Whether there is effort left for another run. */
  mayGoOn(): boolean;
}

/** The last rounds, as few as will do: what went wrong is rarely far in the past. */
async function lastRounds(begun: readonly StepRange[], { failsAlike, mayGoOn }: Shrinking) {
  const rounds = begun.reduce((most, { round }) => Math.max(most, round), 0);
  for (let count = 1; count < 2 * rounds && mayGoOn(); count *= 2) {
    const ranges = begun.filter(({ round }) => round > rounds - count);
    if (countSteps(ranges) > MAX_CHOSEN_STEPS) break;
    const steps = stepsIn(ranges);
    if (await failsAlike(steps)) return steps;
  }
  return undefined;
}

/**
 * Leaves out ever smaller runs of steps. If the effort lasts, no single step of the result can go.
 * Undefined if no choice of steps failed alike.
 */
export async function shrink(
  begun: readonly StepRange[],
  shrinking: Shrinking,
): Promise<Step[] | undefined> {
  let steps = await lastRounds(begun, shrinking);
  if (!steps) return undefined;
  for (let size = Math.ceil(steps.length / 2); ; ) {
    const before: number = steps.length;
    for (let start = 0; start < steps.length && size < steps.length; ) {
      if (!shrinking.mayGoOn()) return steps;
      const fewer: Step[] = steps.toSpliced(start, size);
      if (await shrinking.failsAlike(fewer)) steps = fewer;
      else start += size;
    }
    if (size === 1 && steps.length === before) return steps;
    size = Math.ceil(Math.min(size, steps.length) / 2);
  }
}
