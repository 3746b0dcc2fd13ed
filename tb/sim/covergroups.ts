// What a simulation needs to know of a covergroup. The real types are in tb/coverage, a layer above.
import { UsageError } from '../base/usage-error.js';

/** The counts of one covergroup, with its definition. */
export interface CovergroupCounts {
  readonly group: {
    readonly name: string;
    readonly points: readonly string[];
    readonly exclusions: readonly {
      readonly point: string;
      readonly kind: 'ignored' | 'illegal';
      readonly reason: string;
      readonly bins: readonly string[];
    }[];
  };
  result(): {
    readonly hit: number;
    readonly total: number;
    readonly bins: readonly {
      readonly point: string;
      readonly name: string;
      readonly cross?: Readonly<Record<string, string>>;
      readonly hits: number;
    }[];
    readonly holes: readonly string[];
  };
}

export interface AnyCollector extends CovergroupCounts {
  merge(other: AnyCollector): void;
}

export interface AnyCovergroup<Collector extends AnyCollector = AnyCollector> {
  readonly name: string;
  collector(): Collector;
}

/** The collectors that `sim.cover` has handed out in one simulation. */
export class CoveredGroups {
  private readonly byName = new Map<string, { group: AnyCovergroup; collectors: AnyCollector[] }>();

  /** Each call gets its own collector, or the samples of two monitors would form transitions. */
  add<Collector extends AnyCollector>(group: AnyCovergroup<Collector>): Collector {
    if (typeof group?.collector !== 'function') {
      throw new TypeError('sim.cover takes what covergroup(...) returns');
    }
    const entry = this.byName.get(group.name) ?? { group, collectors: [] };
    if (entry.group !== group) {
      throw new UsageError(`two covergroups are named "${group.name}"; define one, or rename one`);
    }
    const collector = group.collector();
    entry.collectors.push(collector);
    this.byName.set(group.name, entry);
    return collector;
  }

  /** One sum for each group. */
  totals(): CovergroupCounts[] {
    return [...this.byName.values()].map(({ group, collectors }) => {
      const total = group.collector();
      for (const collector of collectors) total.merge(collector);
      return total;
    });
  }
}
