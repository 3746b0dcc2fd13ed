// Decides which shard, Slurm task or worker runs which job. That has no say in results.
import { groupBy } from '../base/group-by.js';
import type { JobKind, NamedJob, Placed, SuiteKind } from '../project/job-kind.js';

type Traits<Job> = Pick<JobKind<Job>, 'isLong' | 'codeOf' | 'batchOf'>;

/** Long jobs start first, so that no core idles at the end. */
function longFirst<Job>(kind: Traits<Job>, jobs: readonly Placed<Job>[]): Placed<Job>[] {
  const rank = ({ job }: Placed<Job>): number => (kind.isLong?.(job) ? 0 : 1);
  return jobs.toSorted((a, b) => rank(a) - rank(b));
}

/** A job that belongs to no batch is a batch of its own. */
function batchesOf<Job>(kind: Traits<Job>, jobs: readonly Placed<Job>[]): Placed<Job>[][] {
  return [...groupBy(jobs, ({ job, position }) => kind.batchOf?.(job) ?? position).values()];
}

/**
 * Splits jobs into parts, by giving each part a batch in turn. The long ones go first, and the seeds
 * of one test on one design follow each other, so that each part gets its share of every kind of work.
 */
export function splitJobs<Job extends NamedJob>(
  kind: SuiteKind<Job>,
  jobs: readonly Placed<Job>[],
  count: number,
): Placed<Job>[][] {
  const batches = batchesOf(kind, longFirst(kind, jobs));
  const alike = groupBy(batches, ([{ job }]) => `${job.name} ${kind.designName(job)}`);
  const sorted = [...alike.values()].flat();
  const isSkipped = ([{ job }]: Placed<Job>[]): number => Number(!kind.designName(job));
  const parts = Array.from({ length: count }, (): Placed<Job>[] => []);
  for (const [turn, batch] of sorted.sort((a, b) => isSkipped(a) - isSkipped(b)).entries()) {
    parts[turn % count].push(...batch);
  }
  return parts.map((part) => part.sort((a, b) => a.position - b.position));
}

/** Gives each lane a group of batches. A lane that finds no group left helps with the largest. */
export class JobQueue<Job> {
  /** Both are in reverse order, as is each group. */
  private readonly unclaimed: Placed<Job>[][][];
  private readonly claimed: Placed<Job>[][][] = [];

  private constructor(groups: readonly Placed<Job>[][][]) {
    this.unclaimed = groups.map((group) => group.toReversed()).reverse();
  }

  static inOrder<Job>(kind: Traits<Job>, jobs: readonly Placed<Job>[]): JobQueue<Job> {
    return new JobQueue([batchesOf(kind, jobs)]);
  }

  /** Jobs with the same code follow each other in one worker, so V8 optimises that code once. */
  static fastest<Job>(
    kind: Traits<Job>,
    jobs: readonly Placed<Job>[],
    lanes: number,
  ): JobQueue<Job> {
    const groupOf = ([{ job, position }]: Placed<Job>[]): string | number =>
      kind.codeOf && !kind.isLong?.(job) ? kind.codeOf(job) : position;
    const batches = batchesOf(kind, lanes > 1 ? longFirst(kind, jobs) : jobs);
    return new JobQueue([...groupBy(batches, groupOf).values()]);
  }

  /** The lane's next batch. */
  take(lane: number): Placed<Job>[] | undefined {
    if (!this.claimed[lane]?.length) this.claimed[lane] = this.unclaimed.pop() ?? [];
    const largest = () => this.claimed.reduce((a, b) => (b.length > a.length ? b : a));
    return this.claimed[lane].pop() ?? largest().pop();
  }
}
