import { isDeepStrictEqual } from 'node:util';
import { groupBy } from '../base/group-by.js';
import { UsageError } from '../base/usage-error.js';
import { wholeOf } from '../regress/shards.js';
import { type Shard, shardTitle, type TestResult } from './results.js';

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
