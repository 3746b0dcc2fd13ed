import { columns } from './text.js';

const MOST_GROWTH = 1.2;
const MOST_MEGABYTES = 300;

/** Two peaks of memory, in bytes, after two counts of work, and their ratio. */
export function growthText(
  title: string,
  unit: string,
  counts: readonly number[],
  peaks: readonly number[],
): string {
  const [small, large] = peaks.map((bytes) => bytes / 1e6);
  const verdict = (target: string, isMet: boolean) =>
    `target ${target}: ${isMet ? 'met' : 'MISSED'}`;
  const growth = large / small;
  const size = verdict(`under ${MOST_MEGABYTES} MB`, large < MOST_MEGABYTES);
  // Rounded up, so that a ratio that misses its target never reads as the target.
  const shown = (Math.ceil(growth * 100 - 1e-9) / 100).toFixed(2);
  return [
    title,
    columns(`peak of ${counts[0]} ${unit}`, `${Math.round(small)} MB`),
    columns(`peak of ${counts[1]} ${unit}`, `${Math.round(large)} MB`, size),
    columns('ratio', shown, verdict(`at most ${MOST_GROWTH}`, growth <= MOST_GROWTH)),
    '',
  ].join('\n');
}
