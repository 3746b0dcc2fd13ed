// A second run of a job that failed, which writes waves.
import type { TestResult } from '../results/results.js';
import { ms } from '../sim/time.js';

export interface FollowUp<Job> {
  readonly job: Job;
  readonly result: TestResult;
}

/** Waves grow with simulated time, by about a megabyte in a millisecond. */
export const LONGEST_RERUN = ms(100);

export function notRepeated(result: TestResult, problem: string): TestResult {
  const { failure } = result;
  const message = `${failure?.message}\nThe rerun did not repeat this: ${problem}`;
  return { ...result, failure: failure && { ...failure, message } };
}

/** The first run's result, with the failure and the waves of the rerun if that failed alike. */
export function withRerun(result: TestResult, { failure, waves }: TestResult): TestResult {
  if (!failure) return notRepeated(result, 'it passed');
  if (failure.detail?.cause === result.failure?.detail?.cause) return { ...result, waves, failure };
  return notRepeated(result, 'it failed in another way');
}
