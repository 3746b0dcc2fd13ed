// Points and crosses as they are defined. Both are tables of bins, some of them excluded.
import { BinMatcher, type BinValue, listOf, Transition } from './bins.js';
import { CovergroupError } from './errors.js';
import type { Exclusion } from './types.js';

export const MAX_BINS = 65_536;

export abstract class BinTable<Selector> {
  readonly exclusions: Exclusion[] = [];
  /** By the index of the bin. An illegal bin stays so, whatever else ignores it. */
  readonly excluded = new Map<number, Exclusion>();
  /** Set once the covergroup is defined. */
  closed = false;

  constructor(
    private readonly group: string,
    readonly name: string,
  ) {}

  abstract get size(): number;
  abstract nameOf(index: number): string;
  protected abstract select(selector: Selector): number[];

  ignore(selector: Selector, reason: string): this {
    return this.exclude('ignored', selector, reason);
  }

  illegal(selector: Selector, reason: string): this {
    return this.exclude('illegal', selector, reason);
  }

  /** Whether the bin is part of the total. */
  isGoal(index: number): boolean {
    return !this.excluded.has(index);
  }

  refuse(problem: string): never {
    throw new CovergroupError(`Covergroup "${this.group}", "${this.name}": ${problem}`);
  }

  protected checkSize(): void {
    if (this.size === 0) this.refuse('it has no bins');
    if (this.size > MAX_BINS) this.refuse(`it has ${this.size} bins; the limit is ${MAX_BINS}`);
  }

  private exclude(kind: Exclusion['kind'], selector: Selector, reason: string): this {
    if (this.closed) this.refuse('bins can be excluded only while the covergroup is defined');
    if (typeof reason !== 'string' || reason.trim() === '') {
      this.refuse(`${kind} bins need a reason`);
    }
    const indices = this.select(selector);
    if (indices.length === 0) this.refuse(`no bin is ${kind} for the reason "${reason}"`);
    const bins = indices.map((index) => this.nameOf(index));
    const exclusion = { point: this.name, kind, reason, bins };
    this.exclusions.push(exclusion);
    for (const index of indices) {
      if (this.excluded.get(index)?.kind !== 'illegal') this.excluded.set(index, exclusion);
    }
    return this;
  }
}

export class PointTable<Sample> extends BinTable<unknown> {
  readonly bins: readonly string[];
  readonly matcher: BinMatcher;

  constructor(
    group: string,
    name: string,
    readonly pick: (sample: Sample) => BinValue | undefined,
    bins: object,
  ) {
    super(group, name);
    const entries = Array.isArray(bins) ? this.nameByValue(bins) : Object.entries(bins);
    this.bins = entries.map(([binName]) => binName);
    this.checkSize();
    const seen = new Set<string>();
    for (const [binName, bin] of entries) {
      if (seen.has(binName)) this.refuse(`two bins are named "${binName}"`);
      seen.add(binName);
      const steps = bin instanceof Transition ? bin.steps : [bin];
      if (steps.some((step) => listOf(step ?? []).length === 0)) {
        this.refuse(`the bin "${binName}" holds no value`);
      }
    }
    this.matcher = new BinMatcher(entries.map(([, bin]) => bin));
  }

  get size(): number {
    return this.bins.length;
  }

  nameOf(index: number): string {
    return this.bins[index];
  }

  select(names: unknown): number[] {
    return listOf(names).map((name) => {
      const index = this.bins.indexOf(String(name));
      if (index < 0) this.refuse(`there is no bin "${name}", only ${this.bins.join(', ')}`);
      return index;
    });
  }

  private nameByValue(values: readonly unknown[]): [string, unknown][] {
    if (values.some((value) => typeof value === 'object')) {
      this.refuse('a range, list or transition needs a name, as in { short: range(1, 8) }');
    }
    return values.map((value) => [String(value), value]);
  }
}

type CrossSelector = Record<string, unknown> | ((bins: Record<string, string>) => boolean);

/** The last point varies fastest. */
export class CrossTable<Sample> extends BinTable<CrossSelector> {
  readonly size: number;
  readonly points: readonly PointTable<Sample>[];
  private readonly keys: readonly string[];

  constructor(group: string, name: string, points: Record<string, PointTable<Sample>>) {
    super(group, name);
    this.keys = Object.keys(points);
    this.points = Object.values(points);
    if (this.points.length < 2) this.refuse('a cross needs at least two points');
    this.size = this.points.reduce((size, point) => size * point.size, 1);
    this.checkSize();
  }

  nameOf(index: number): string {
    return Object.values(this.binsOf(index)).join(' × ');
  }

  binsOf(index: number): Record<string, string> {
    const parts = this.split(index);
    return Object.fromEntries(this.keys.map((key, at) => [key, this.points[at].bins[parts[at]]]));
  }

  override isGoal(index: number): boolean {
    return super.isGoal(index) && this.split(index).every((bin, at) => this.points[at].isGoal(bin));
  }

  protected select(selector: CrossSelector): number[] {
    const all = Array.from({ length: this.size }, (_, index) => index);
    if (typeof selector === 'function') return all.filter((index) => selector(this.binsOf(index)));
    const wanted = Object.entries(selector).map(([key, names]) => {
      const at = this.keys.indexOf(key);
      if (at < 0) this.refuse(`there is no point "${key}", only ${this.keys.join(', ')}`);
      return { at, bins: this.points[at].select(names) };
    });
    return all.filter((index) => {
      const parts = this.split(index);
      return wanted.every(({ at, bins }) => bins.includes(parts[at]));
    });
  }

  /** The index of each point's bin. */
  private split(index: number): number[] {
    let stride = this.size;
    return this.points.map(({ size }) => {
      stride /= size;
      return Math.floor(index / stride) % size;
    });
  }
}
