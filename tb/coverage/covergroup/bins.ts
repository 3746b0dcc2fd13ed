import { CovergroupError } from './errors.js';

export type BinValue = string | number | bigint | boolean;

/** The numbers from `low` to `high`, both included. */
export class Range {
  constructor(
    readonly low: number | bigint,
    readonly high: number | bigint,
  ) {}
}

/** One value, a range, or a list of either. */
export type Values<Value> = Single<Value> | readonly Single<Value>[];
type Single<Value> = Value | (Value extends number | bigint ? Range : never);

/** Samples in a row, one for each step. */
export class Transition<Value> {
  constructor(readonly steps: readonly Values<Value>[]) {}
}

export type Bin<Value> = Values<Value> | Transition<Value>;

/** Both ends are included, and may be infinite. */
export function range(low: number | bigint, high: number | bigint): Range {
  if (!(low <= high)) throw new CovergroupError(`range(${low}, ${high}) holds no value`);
  return new Range(low, high);
}

/** A bin that is hit when consecutive samples go through these steps. */
export function transition<const Value extends BinValue>(
  ...steps: [Values<Value>, Values<Value>, ...Values<Value>[]]
): Transition<Value> {
  if (steps.length < 2) throw new CovergroupError('A transition needs at least two steps');
  return new Transition(steps);
}

export function listOf<Item>(items: Item | readonly Item[]): readonly Item[] {
  return Array.isArray(items) ? items : [items as Item];
}

/** Ports are numbers or bigints by their width, and a bin should not have to know which. */
function normalise<Value>(value: Value): Value | number {
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

function includes(values: unknown, value: BinValue): boolean {
  return listOf(values).some((item) => {
    if (!(item instanceof Range)) return normalise(item) === value;
    const isNumeric = typeof value === 'number' || typeof value === 'bigint';
    return isNumeric && item.low <= value && value <= item.high;
  });
}

const NONE: readonly number[] = [];

/** Finds the bins of a value: plain values by look-up, ranges and transitions one by one. */
export class BinMatcher {
  /** How many of the latest samples the longest transition looks at; 0 without any. */
  readonly depth: number = 0;
  private readonly byValue = new Map<unknown, number[]>();
  private readonly searched: { readonly index: number; readonly steps: readonly unknown[] }[] = [];

  constructor(bins: readonly unknown[]) {
    for (const [index, bin] of bins.entries()) {
      if (bin instanceof Transition) {
        this.searched.push({ index, steps: bin.steps });
        this.depth = Math.max(this.depth, bin.steps.length);
      } else if (listOf(bin).some((item) => item instanceof Range)) {
        this.searched.push({ index, steps: [bin] });
      } else {
        for (const value of new Set(listOf(bin).map(normalise))) {
          this.byValue.set(value, [...(this.byValue.get(value) ?? []), index]);
        }
      }
    }
  }

  /** Adds the value to `history`, the latest samples, and gives the indices of its bins. */
  match(sampled: BinValue, history: BinValue[]): readonly number[] {
    const value = normalise(sampled);
    const plain = this.byValue.get(value) ?? NONE;
    if (this.searched.length === 0) return plain;
    if (history.push(value) > Math.max(1, this.depth)) history.shift();
    const found = [...plain];
    for (const { index, steps } of this.searched) {
      const first = history.length - steps.length;
      if (first < 0) continue;
      if (steps.every((step, at) => includes(step, history[first + at]))) found.push(index);
    }
    return found;
  }
}
