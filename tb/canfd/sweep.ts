import type { Random } from '../sim/index.js';

/**
 * The whole numbers from `first` to `last`, or, if they are more than `most`, every n-th from a
 * random start. One run stays short, and a few seeds cover them all.
 */
export function sweep(random: Random, first: number, last: number, most = Infinity): number[] {
  const stride = Math.max(1, Math.ceil((last - first + 1) / most));
  const values: number[] = [];
  for (let value = first + random.int(0, stride - 1); value <= last; value += stride) {
    values.push(value);
  }
  return values;
}
