// The parts of a regression that `--shard` splits, and how they come together again.
import { isDeepStrictEqual } from 'node:util';
import { groupBy } from '../base/group-by.js';
import { UsageError } from '../base/usage-error.js';
import { type Shard, shardTitle, type TestResult } from './results.js';

export type ShardNumber = Pick<Shard, 'index' | 'count'>;

export const MAX_SHARDS = 100_000;
const MISSING_SHARDS_NAMED = 10;

export function isShardNumber({ index, count }: ShardNumber): boolean {
  return (
    [index, count].every(Number.isInteger) && index >= 1 && index <= count && count <= MAX_SHARDS
  );
}

/** The same for the shards that make up one whole. */
function wholeOf({ regression, count }: Shard): string {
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

export interface ShardRuns {
  readonly shard: Shard;
  readonly tests: readonly TestResult[];
  readonly folder: string;
}

/** Collects shards, and puts the runs of each whole regression back into their order. */
export class ShardMerger {
  /** A sentence for each shard that was given again, and left out. */
  readonly repeats: string[] = [];
  private readonly found = new Map<string, ShardRuns>();

  add(next: ShardRuns): void {
    const key = `${wholeOf(next.shard)} ${next.shard.index}`;
    const earlier = this.found.get(key);
    if (!earlier) return void this.found.set(key, next);
    const twice = `${shardTitle(next.shard)} is given twice, in ${earlier.folder} and ${next.folder}`;
    const [first, second] = [earlier, next].map(({ tests }) =>
      tests.map(({ status, history }) => [status, history]),
    );
    if (!isDeepStrictEqual(first, second)) {
      throw new UsageError(`${twice}, with different results; leave one out`);
    }
    this.repeats.push(`${twice}, and counts once`);
  }

  /** `apart` are the shards whose regression still lacks others. */
  finish(): { readonly joined: TestResult[]; readonly apart: ShardRuns[] } {
    const wholes = [...groupBy([...this.found.values()], ({ shard }) => wholeOf(shard)).values()];
    const isWhole = (parts: ShardRuns[]): boolean => parts.length === parts[0].shard.count;
    const inOrder = (parts: ShardRuns[]): TestResult[] =>
      parts
        .flatMap(({ shard, tests }) => tests.map((test, at) => ({ test, at: shard.positions[at] })))
        .sort((a, b) => a.at - b.at)
        .map(({ test }) => test);
    return {
      joined: wholes.filter(isWhole).flatMap(inOrder),
      apart: wholes.filter((parts) => !isWhole(parts)).flat(),
    };
  }
}
