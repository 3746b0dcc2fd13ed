// Splits a regression, and says what is missing when its shards come together again.
import { groupBy } from '../base/group-by.js';
import type { NamedJob, Placed, SuiteKind } from '../project/job-kind.js';
import type { Shard } from '../results/results.js';
import { longFirst } from './job-queue.js';

export type ShardNumber = Pick<Shard, 'index' | 'count'>;

export const MAX_SHARDS = 100_000;
const MISSING_SHARDS_NAMED = 10;

/**
 * Deals the jobs out like cards. The long ones go first, and the seeds of one test on one design
 * follow each other, so that each hand gets its share of every kind of work.
 */
export function deal<Job extends NamedJob>(
  kind: SuiteKind<Job>,
  jobs: readonly Placed<Job>[],
  hands: number,
): Placed<Job>[][] {
  const alike = groupBy(longFirst(kind, jobs), ({ job }) => `${job.name} ${kind.designName(job)}`);
  const [skipped, running] = [true, false].map((isSkipped) =>
    [...alike.values()].filter(([{ job }]) => (kind.designName(job) === undefined) === isSkipped),
  );
  const dealt = Array.from({ length: hands }, (): Placed<Job>[] => []);
  for (const [card, job] of [...running, ...skipped].flat().entries())
    dealt[card % hands].push(job);
  return dealt.map((hand) => hand.sort((a, b) => a.position - b.position));
}

export function isShardNumber({ index, count }: ShardNumber): boolean {
  return (
    [index, count].every(Number.isInteger) && index >= 1 && index <= count && count <= MAX_SHARDS
  );
}

/** The same for the shards that make up one whole. */
export function wholeOf({ regression, count }: Shard): string {
  return `${regression} ${count}`;
}

/** One sentence for each regression that lacks shards. */
export function describeMissingShards(shards: readonly Shard[]): string[] {
  const wholes = [...groupBy(shards, wholeOf).values()];
  return wholes.flatMap((present) => {
    const [{ count, regression }] = present;
    const given = new Set(present.map(({ index }) => index));
    const missing = Array.from({ length: count }, (_, at) => at + 1).filter((at) => !given.has(at));
    if (missing.length === 0) return [];
    const rest = missing.length - MISSING_SHARDS_NAMED;
    const list = missing.slice(0, MISSING_SHARDS_NAMED).join(', ');
    const sentence =
      missing.length === 1
        ? `Shard ${list} of ${count} is missing`
        : `Shards ${list}${rest > 0 ? ` and ${rest} more` : ''} of ${count} are missing`;
    const which = ` from regression ${regression.slice(0, 8)}: not all shards had the same options`;
    return [wholes.length > 1 ? sentence + which : sentence];
  });
}
