// Runs the first failures of a regression again, for their waves.
import { type FollowUp, LONGEST_RERUN, withRerun } from '../project/follow-up.js';
import type { Placed } from '../project/job-kind.js';
import type { Project, TestRun } from '../project/project.js';
import type { TestResult } from '../results/results.js';
import type { WorkerPool } from './worker-pool.js';

const MAX_FOLLOW_UPS = 3;

/** The first failures in the order of the jobs, one of each cause. */
export function chooseFollowUps<Job extends TestRun>(
  project: Project<Job>,
  jobs: readonly Placed<Job>[],
  results: ReadonlyMap<number, TestResult>,
): Placed<FollowUp<Job>>[] {
  const firstOfCause = new Map<string, Placed<FollowUp<Job>>>();
  for (const { position, job } of jobs) {
    const result = results.get(position);
    const cause = result?.failure?.detail?.cause;
    if (!result || cause === undefined || job.waves || firstOfCause.has(cause)) continue;
    if (!project.followUp && (result.failure?.time ?? Infinity) > LONGEST_RERUN) continue;
    firstOfCause.set(cause, { position, job: { job, result } });
  }
  return [...firstOfCause.values()].slice(0, MAX_FOLLOW_UPS);
}

export async function runFollowUps<Job extends TestRun>(
  { kind, followUp }: Project<Job>,
  chosen: readonly Placed<FollowUp<Job>>[],
  pool: WorkerPool,
  onResult: (position: number, result: TestResult) => void,
): Promise<void> {
  const follow = async ({ job, result }: FollowUp<Job>): Promise<TestResult> => {
    if (!followUp) {
      return withRerun(result, await pool.runJob(kind, { ...job, waves: true, coverage: false }));
    }
    const { samples, isLost, ...better } = await pool.runJob(followUp, { job, result });
    return better;
  };
  await Promise.all(chosen.map(async ({ position, job }) => onResult(position, await follow(job))));
}
