// Decides which worker runs which job next. That has no say in results.
import { groupBy } from '../base/group-by.js';
import type { JobKind, Placed } from '../project/job-kind.js';

type Traits<Job> = Pick<JobKind<Job>, 'isLong' | 'codeOf'>;

/** Long jobs start first, so that no core idles at the end. */
export function longFirst<Job>(kind: Traits<Job>, jobs: readonly Placed<Job>[]): Placed<Job>[] {
  const rank = ({ job }: Placed<Job>): number => (kind.isLong?.(job) ? 0 : 1);
  return jobs.toSorted((a, b) => rank(a) - rank(b));
}

/** Hands out batches of jobs, each to one lane. A lane that finds none left helps the fullest. */
export class JobQueue<Job> {
  /** Both levels are in reverse order. */
  private readonly unclaimed: Placed<Job>[][];
  private readonly claimed: Placed<Job>[][] = [];

  private constructor(batches: readonly Placed<Job>[][]) {
    this.unclaimed = batches.map((batch) => batch.toReversed()).reverse();
  }

  static inOrder<Job>(jobs: readonly Placed<Job>[]): JobQueue<Job> {
    return new JobQueue([[...jobs]]);
  }

  /** Jobs with the same code follow each other in one worker, so V8 optimises that code once. */
  static fastest<Job>(
    kind: Traits<Job>,
    jobs: readonly Placed<Job>[],
    lanes: number,
  ): JobQueue<Job> {
    const batchOf = ({ job, position }: Placed<Job>): string | number =>
      kind.codeOf && !kind.isLong?.(job) ? kind.codeOf(job) : position;
    return new JobQueue([...groupBy(lanes > 1 ? longFirst(kind, jobs) : jobs, batchOf).values()]);
  }

  take(lane: number): Placed<Job> | undefined {
    if (!this.claimed[lane]?.length) this.claimed[lane] = this.unclaimed.pop() ?? [];
    const fullest = () => this.claimed.reduce((a, b) => (b.length > a.length ? b : a));
    return this.claimed[lane].pop() ?? fullest().pop();
  }
}
