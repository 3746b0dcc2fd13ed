// The file format of a coverage database.
import * as v from 'valibot';
import { checkVersion, schemaProblem } from '../base/json.js';
import { CoverageFileError, readingCoverage } from './errors.js';
import { COVERAGE_KINDS, type CoverageItem, type RunName } from './types.js';

export const FORMAT_VERSION = 1;

export interface StoredItem extends CoverageItem {
  readonly hits: number;
  /** An index into `runs`, present if there are hits. */
  readonly run?: number;
}

export interface StoredCoverage {
  readonly formatVersion: typeof FORMAT_VERSION;
  readonly sourceHash?: string;
  /** Only those that an item names. */
  readonly runs: readonly RunName[];
  readonly items: readonly StoredItem[];
  /** From each index on, the items were first listed by the run at that place; 0 at the start. */
  readonly places?: readonly (readonly [index: number, place: number])[];
}

function schema() {
  const whole = v.pipe(v.number(), v.integer('should be a whole number'));
  const count = v.pipe(whole, v.minValue(0));
  const text = v.optional(v.string());
  const run = v.object({
    name: v.string(),
    seed: whole,
    parameters: v.record(
      v.string(),
      v.union([v.number(), v.string()], 'should be a number or text'),
    ),
    replay: text,
  });
  const item = v.object({
    kind: v.picklist(COVERAGE_KINDS),
    scope: v.string(),
    name: v.string(),
    point: text,
    cross: v.optional(v.record(v.string(), v.string())),
    file: text,
    line: v.optional(count),
    lines: v.optional(v.array(count)),
    hits: count,
    run: v.optional(count),
  });
  const places = v.optional(v.array(v.strictTuple([count, count])));
  return v.object({ sourceHash: text, runs: v.array(run), items: v.array(item), places });
}

function contradiction({ sourceHash, runs, items }: StoredCoverage): string | undefined {
  const index = items.findIndex(({ hits, run }) =>
    run === undefined ? hits > 0 : hits === 0 || run >= runs.length,
  );
  if (index >= 0) return `items[${index}] should name one of the runs just if it has hits`;
  const hasCode = items.some(({ kind }) => kind !== 'functional');
  return hasCode && sourceHash === undefined ? 'it has code coverage but no sourceHash' : undefined;
}

export function checkStoredCoverage(data: unknown, origin: string): StoredCoverage {
  readingCoverage(() => checkVersion(data, [FORMAT_VERSION], origin));
  const problem = schemaProblem(schema(), data) ?? contradiction(data as StoredCoverage);
  if (problem) throw new CoverageFileError(`${origin} is not coverage data: ${problem}`);
  return data as StoredCoverage;
}
