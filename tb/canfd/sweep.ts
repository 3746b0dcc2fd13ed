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

/**
 * Finds by bisection the first delay, up to `latest`, at which a trial is late. Then tries every
 * delay within `reach` of that one, and returns it.
 */
export async function sweepAroundTurn(
  latest: number,
  reach: number,
  isLate: (delay: number) => Promise<boolean>,
): Promise<number> {
  let [early, late] = [-1, latest];
  while (late - early > 1) {
    const middle = (early + late) >> 1;
    if (await isLate(middle)) late = middle;
    else early = middle;
  }
  for (let delay = Math.max(0, late - reach); delay <= late + reach; delay++) await isLate(delay);
  return late;
}
