// The file format of a coverage database.
import { CoverageFileError, checkVersion, isListOf, isRecord, isText } from './stored-file.js';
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

const isCount = (value: unknown): value is number => Number.isInteger(value) && Number(value) >= 0;

const isPairOfCounts = (pair: unknown): pair is number[] =>
  isListOf(pair, isCount) && pair.length === 2;

const isAbsentOr = (value: unknown, check: (value: unknown) => boolean) =>
  value === undefined || check(value);

function isRun(run: unknown): run is RunName {
  return (
    isRecord(run) &&
    isText(run.name) &&
    Number.isInteger(run.seed) &&
    isRecord(run.parameters) &&
    Object.values(run.parameters).every(Number.isFinite)
  );
}

function isItem(item: unknown, runs: number): boolean {
  return (
    isRecord(item) &&
    COVERAGE_KINDS.some((kind) => kind === item.kind) &&
    [item.scope, item.name].every(isText) &&
    [item.point, item.file].every((text) => isAbsentOr(text, isText)) &&
    isAbsentOr(item.cross, (cross) => isRecord(cross) && Object.values(cross).every(isText)) &&
    isAbsentOr(item.line, isCount) &&
    isAbsentOr(item.lines, (lines) => isListOf(lines, isCount)) &&
    isCount(item.hits) &&
    (item.hits === 0 ? item.run === undefined : isCount(item.run) && item.run < runs)
  );
}

export function checkStoredCoverage(data: unknown, origin: string): StoredCoverage {
  checkVersion(data, FORMAT_VERSION, origin);
  const refuse = (what: string) => new CoverageFileError(`${origin} is not coverage data: ${what}`);
  const { sourceHash, runs, items, places = [] } = data;
  if (!isAbsentOr(sourceHash, isText)) throw refuse('its sourceHash is not text');
  if (!isListOf(runs, isRun)) throw refuse('its list of runs is missing or damaged');
  if (!Array.isArray(items)) throw refuse('it has no list of items');
  if (!isListOf(places, isPairOfCounts)) throw refuse('its list of places is damaged');
  const damaged = items.findIndex((item) => !isItem(item, runs.length));
  if (damaged >= 0) throw refuse(`item ${damaged + 1} is damaged`);
  if (sourceHash === undefined && items.some((item) => item.kind !== 'functional')) {
    throw refuse('it has code coverage but no sourceHash');
  }
  return data as unknown as StoredCoverage;
}
