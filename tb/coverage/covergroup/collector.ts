import type { CoverageSample } from '../types.js';
import type { BinValue } from './bins.js';
import { CovergroupError, IllegalBin } from './errors.js';
import { type CrossTable, PointTable } from './tables.js';
import type { Collector, CoverageResult, CoveredBin, Covergroup } from './types.js';

/** A bin that is part of the total. */
export interface Goal {
  readonly table: number;
  readonly index: number;
  readonly bin: Omit<CoveredBin, 'hits'>;
}

/** A cross comes after its points. */
export interface Layout<Sample> {
  readonly tables: readonly (PointTable<Sample> | CrossTable<Sample>)[];
  readonly goals: readonly Goal[];
}

const HOLES_SHOWN = 8;
const NONE: readonly number[] = [];

export class GroupCollector<Sample> implements Collector<Sample> {
  private readonly counts: Float64Array[];
  private readonly histories: BinValue[][];
  /** The bins of each point that the current sample hits. */
  private readonly matched = new Map<PointTable<Sample>, readonly number[]>();

  constructor(
    readonly group: Covergroup<Sample>,
    private readonly layout: Layout<Sample>,
  ) {
    this.counts = layout.tables.map(({ size }) => new Float64Array(size));
    this.histories = layout.tables.map(() => []);
  }

  readonly sample = (sample: Sample): void => {
    const { tables } = this.layout;
    for (let at = 0; at < tables.length; at++) {
      const table = tables[at];
      if (table instanceof PointTable) {
        const value = table.pick(sample);
        const bins = value === undefined ? NONE : table.matcher.match(value, this.histories[at]);
        this.matched.set(table, bins);
        for (const index of bins) this.count(at, index);
      } else {
        this.countCombinations(at, table.points, 0, 0);
      }
    }
  };

  restart(): void {
    for (const history of this.histories) history.length = 0;
  }

  merge(other: Collector<Sample>): void {
    if (other.group !== this.group) {
      const names = `"${other.group.name}" into "${this.group.name}"`;
      throw new CovergroupError(`Cannot merge ${names}: they are not the same covergroup`);
    }
    for (const [at, counts] of (other as GroupCollector<Sample>).counts.entries()) {
      for (const [index, hits] of counts.entries()) this.counts[at][index] += hits;
    }
  }

  result(): CoverageResult {
    const bins = this.layout.goals.map(({ table, index, bin }) => {
      return { hits: this.counts[table][index], ...bin };
    });
    const holes = bins.filter(({ hits }) => hits === 0).map((bin) => `${bin.point}: ${bin.name}`);
    return { hit: bins.length - holes.length, total: bins.length, bins, holes };
  }

  report(): string {
    const { hit, total, bins } = this.result();
    const lines = this.layout.tables.map((table) => {
      const own = bins.filter(({ point }) => point === table.name);
      const holes = own.filter(({ hits }) => hits === 0).map(({ name }) => name);
      const more = holes.length > HOLES_SHOWN ? ` and ${holes.length - HOLES_SHOWN} more` : '';
      const missing = holes.length > 0 ? `; missing ${holes.slice(0, HOLES_SHOWN).join(', ')}` : '';
      return `  ${table.name}: ${own.length - holes.length} of ${own.length}${missing}${more}`;
    });
    return [`${this.group.name}: ${hit} of ${total} bins`, ...lines].join('\n');
  }

  private countCombinations(
    at: number,
    points: readonly PointTable<Sample>[],
    depth: number,
    prefix: number,
  ): void {
    const point = points[depth];
    for (const bin of this.matched.get(point) ?? NONE) {
      if (!point.isGoal(bin)) continue;
      const index = prefix * point.size + bin;
      if (depth === points.length - 1) this.count(at, index);
      else this.countCombinations(at, points, depth + 1, index);
    }
  }

  private count(at: number, index: number): void {
    const table = this.layout.tables[at];
    const exclusion = table.excluded.get(index);
    if (exclusion?.kind === 'illegal') {
      const bin = `"${table.nameOf(index)}" of "${table.name}"`;
      throw new IllegalBin(
        `Covergroup "${this.group.name}" hit the illegal bin ${bin}: ${exclusion.reason}`,
      );
    }
    this.counts[at][index]++;
  }
}

/** The counts of some collectors, in the form that runs are merged in. */
export function coverageSampleOf(
  collectors: readonly { readonly group: { readonly name: string }; result(): CoverageResult }[],
): CoverageSample {
  const bins = collectors.flatMap((collector) =>
    collector.result().bins.map(({ hits, ...bin }) => {
      return { hits, item: { kind: 'functional' as const, scope: collector.group.name, ...bin } };
    }),
  );
  return { items: bins.map(({ item }) => item), counts: bins.map(({ hits }) => hits) };
}
