import type { Bin, BinValue } from './bins.js';

/** A bin's name. One that is a number or a boolean may be written as such. */
type Named<Name extends string> =
  Name | (Name extends `${infer V extends number | boolean}` ? V : never);

/** One or several bins, by name. */
export type BinNames<Name extends string> = Named<Name> | readonly Named<Name>[];

export interface Point<Name extends string = string> {
  readonly name: string;
  readonly bins: readonly Name[];
  /** Takes bins out of the total, and out of every cross. */
  ignore(bins: BinNames<Name>, reason: string): this;
  /** The same, and a sample that hits one of them throws `IllegalBin`. */
  illegal(bins: BinNames<Name>, reason: string): this;
}

/** Bins of a cross: by name, where a point that is left out may have any bin, or by a test. */
export type Selection<Names extends Record<string, string>> =
  { readonly [Key in keyof Names]?: BinNames<Names[Key]> } | ((bins: Names) => boolean);

export interface Cross<Names extends Record<string, string>> {
  ignore(bins: Selection<Names>, reason: string): this;
  illegal(bins: Selection<Names>, reason: string): this;
}

export interface GroupBuilder<Sample> {
  /** One bin for each listed value. A sample for which `pick` gives undefined is passed over. */
  point<Value extends BinValue, const Listed extends NoInfer<Value>>(
    name: string,
    pick: (sample: Sample) => Value | undefined,
    values: readonly Listed[],
  ): Point<`${Listed}`>;
  /** Bins with names. They may overlap. */
  point<Value extends BinValue, Name extends string | number>(
    name: string,
    pick: (sample: Sample) => Value | undefined,
    bins: Readonly<Record<Name, Bin<NoInfer<Value>>>>,
  ): Point<`${Name}`>;
  /** One bin for each combination of the points' bins. */
  cross<Points extends Record<string, Point>>(
    name: string,
    points: Points,
  ): Cross<{ [Key in keyof Points]: Points[Key]['bins'][number] }>;
}

export interface Exclusion {
  /** The point or cross. */
  readonly point: string;
  readonly kind: 'ignored' | 'illegal';
  readonly reason: string;
  readonly bins: readonly string[];
}

export interface CoveredBin {
  /** The point or cross. */
  readonly point: string;
  readonly name: string;
  /** For a bin of a cross, the bin of each point. */
  readonly cross?: Readonly<Record<string, string>>;
  readonly hits: number;
}

export interface CoverageResult {
  /** Bins with at least one hit, and all that are neither ignored nor illegal. */
  readonly hit: number;
  readonly total: number;
  readonly bins: readonly CoveredBin[];
  /** The bins without a hit, each as `point: bin`. */
  readonly holes: readonly string[];
}

/** What to count. It holds no counts, so any number of tests can share it. */
export interface Covergroup<Sample> {
  readonly name: string;
  /** The names of its points and crosses. */
  readonly points: readonly string[];
  readonly exclusions: readonly Exclusion[];
  /** Fresh counts, all 0. */
  collector(): Collector<Sample>;
}

export interface Collector<Sample> {
  readonly group: Covergroup<Sample>;
  /** Counts one sample. It is bound, so it can be passed as a callback. */
  readonly sample: (sample: Sample) => void;
  /** Forgets the latest samples, so that no transition spans a reset. The counts stay. */
  restart(): void;
  /** Adds the counts of another collector of the same covergroup. */
  merge(other: Collector<Sample>): void;
  result(): CoverageResult;
  /** The figures and holes of each point and cross, as text. */
  report(): string;
}
