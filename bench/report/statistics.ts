export interface Spread {
  readonly median: number;
  readonly min: number;
  readonly max: number;
}

export function spreadOf(values: readonly number[]): Spread {
  const sorted = values.toSorted((a, b) => a - b);
  const last = sorted.length - 1;
  const median = (sorted[last >> 1] + sorted[(last + 1) >> 1]) / 2;
  return { median, min: sorted[0], max: sorted[last] };
}
