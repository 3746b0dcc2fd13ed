import fc from 'fast-check';
import { TrafficError } from '../../traffic-error.js';
import type { Reading } from './reading.js';

/** Each edit replaces up to 40 bytes with up to 4 others. */
export function damaged(bytes: Buffer): fc.Arbitrary<Buffer> {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('\n\0 019F#.-')));
  const edit = fc.tuple(
    fc.nat(bytes.length),
    fc.constantFrom(0, 1, 1, 1, 4, 40),
    fc.array(byte, { maxLength: 4 }),
  );
  return fc
    .array(edit, { minLength: 1, maxLength: 6 })
    .map((edits) =>
      edits.reduce(
        (file, [at, removed, added]) =>
          Buffer.concat([file.subarray(0, at), Buffer.from(added), file.subarray(at + removed)]),
        bytes,
      ),
    );
}

/** Moves nothing, so that the links of a binary file lead to the damage. It aims at bytes in use. */
export function overwritten(bytes: Buffer): fc.Arbitrary<Buffer> {
  const used = [...bytes.keys()].filter((at) => bytes[at] !== 0 || bytes[at - 1] !== 0);
  const edit = fc.tuple(fc.nat(used.length - 1), fc.oneof(fc.nat(255), fc.nat(13)));
  return fc.array(edit, { minLength: 1, maxLength: 4 }).map((edits) => {
    const file = Buffer.from(bytes);
    for (const [index, value] of edits) file[used[index]] = value;
    return file;
  });
}

export const IS_LONG_RUN = Boolean(process.env.CANBENCH_LONG_TESTS);
export const DAMAGE_RUNS = { seed: 1, numRuns: IS_LONG_RUN ? 2000 : 50, unbiased: true };

export function isFramesOrClearError({ logged, failure }: Reading): boolean {
  if (failure && !(failure instanceof TrafficError)) throw failure;
  const areTimesSound = logged.every(({ time }) => time === undefined || Number.isFinite(time));
  return areTimesSound && (failure !== undefined || logged.length > 0);
}
