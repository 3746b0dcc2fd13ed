import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { parseJson, readText } from '../base/json.js';
import { CoverageFileError, readingCoverage } from './errors.js';
import { checkStoredCoverage, FORMAT_VERSION, type StoredCoverage } from './stored-coverage.js';
import { type CoverageTotals, totalsOf } from './totals.js';
import type { CoverageItem, CoverageSample, MergedItem, RunName } from './types.js';

const MAX_MEGABYTES = 200;

interface Entry {
  item: CoverageItem;
  /** The earliest place of a list that has the item, and when that list brought it. */
  place: number;
  arrival: number;
  hits: number;
  hitBy?: RankedRun;
}

interface KnownList {
  readonly entries: readonly Entry[];
  readonly place: number;
}

/** Of the runs that hit an item, the lowest rank stays, whichever came first. */
interface RankedRun {
  readonly run: RunName;
  readonly rank: string;
}

function ranked({ name, seed, parameters, replay }: RunName): RankedRun {
  const settings = Object.entries(parameters).sort(([a], [b]) => (a < b ? -1 : 1));
  const rank = [String(seed).padStart(16, '0'), name, settings.join(), replay].join('\0');
  const run = { name, seed, parameters: Object.fromEntries(settings), ...(replay && { replay }) };
  return { run, rank };
}

function keyOf({ kind, scope, point, name, file, line }: CoverageItem): string {
  return `${kind}\0${scope}\0${point}\0${name}\0${file}\0${line}`;
}

function count(entry: Entry, hits: number, run: RankedRun): void {
  entry.hits += hits;
  if (!entry.hitBy || run.rank < entry.hitBy.rank) entry.hitBy = run;
}

/** The coverage of any number of runs, in memory that grows only with the number of items. */
export class CoverageDatabase {
  private readonly entries = new Map<string, Entry>();
  /** Simulations of one design share their list of items, which then needs looking up once. */
  private readonly lists = new WeakMap<readonly CoverageItem[], KnownList>();
  private arrivals = 0;
  private hash: string | undefined;

  /** Without a hash, the first code coverage that arrives decides which RTL this is about. */
  constructor(sourceHash?: string) {
    this.hash = sourceHash;
  }

  static load(path: string): CoverageDatabase {
    const data = readingCoverage(() => parseJson(readText(path, MAX_MEGABYTES), path));
    return CoverageDatabase.fromJSON(data, path);
  }

  /** Takes what `toJSON` gave. Errors name `origin`. */
  static fromJSON(data: unknown, origin: string): CoverageDatabase {
    const { sourceHash, runs, items, places = [] } = checkStoredCoverage(data, origin);
    const database = new CoverageDatabase(sourceHash);
    const ranks = runs.map(ranked);
    const placeFrom = new Map(places);
    let place = 0;
    for (const [index, { hits, run, ...item }] of items.entries()) {
      place = placeFrom.get(index) ?? place;
      const entry = database.entryOf(item, place);
      if (run !== undefined) count(entry, hits, ranks[run]);
    }
    return database;
  }

  get sourceHash(): string | undefined {
    return this.hash;
  }

  /** With each run's `place` in a regression, items are ordered as if runs had come in that order. */
  add({ items, counts, sourceHash }: CoverageSample, run: RunName, place = 0): void {
    if (counts.length !== items.length) {
      throw new RangeError(`a sample has ${counts.length} counts for ${items.length} items`);
    }
    this.checkSources(sourceHash, `${run.name} with seed ${run.seed}`);
    let list = this.lists.get(items);
    if (list?.entries.length !== items.length || place < list.place) {
      list = { entries: items.map((item) => this.entryOf(item, place)), place };
      this.lists.set(items, list);
    }
    const { entries } = list;
    const rankedRun = ranked(run);
    for (let index = 0; index < counts.length; index++) {
      if (counts[index] > 0) count(entries[index], counts[index], rankedRun);
    }
  }

  /** Changes nothing if it refuses. The error names `origin`. */
  merge(other: CoverageDatabase, origin = 'The coverage to merge'): void {
    this.checkSources(other.hash, origin);
    for (const { item, place, hits, hitBy } of other.ordered()) {
      const entry = this.entryOf(item, place);
      if (hitBy) count(entry, hits, hitBy);
    }
  }

  /** In the order in which they first arrived, which keeps bins in their declared order. */
  items(): MergedItem[] {
    return this.ordered().map(({ item, hits, hitBy }) =>
      hitBy ? { ...item, hits, hitBy: hitBy.run } : { ...item, hits },
    );
  }

  /** Without waivers. For figures with them, give the items of `applyWaivers` to `totalsOf`. */
  totals(): CoverageTotals {
    return totalsOf(this.items());
  }

  toJSON(): StoredCoverage {
    const runs: RunName[] = [];
    const indices = new Map<string, number>();
    const entries = this.ordered();
    const places = entries.flatMap(({ place }, index) =>
      place === (entries[index - 1]?.place ?? 0) ? [] : [[index, place] as const],
    );
    const items = entries.map(({ item, hits, hitBy }) => {
      if (!hitBy) return { ...item, hits };
      if (!indices.has(hitBy.rank)) indices.set(hitBy.rank, runs.push(hitBy.run) - 1);
      return { ...item, hits, run: indices.get(hitBy.rank) };
    });
    return {
      formatVersion: FORMAT_VERSION,
      sourceHash: this.hash,
      runs,
      items,
      ...(places.length > 0 && { places }),
    };
  }

  /** A reader finds the old file or the whole new one. */
  save(path: string): void {
    const partial = `${path}.${process.pid}.partial`;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(partial, `${JSON.stringify(this)}\n`);
    renameSync(partial, path);
  }

  private ordered(): Entry[] {
    return [...this.entries.values()].sort((a, b) => a.place - b.place || a.arrival - b.arrival);
  }

  private entryOf(item: CoverageItem, place: number): Entry {
    const key = keyOf(item);
    const entry = this.entries.get(key) ?? { item, place: Infinity, arrival: 0, hits: 0 };
    if (place < entry.place) {
      entry.item = item;
      entry.place = place;
      entry.arrival = this.arrivals++;
      this.entries.set(key, entry);
    }
    return entry;
  }

  private checkSources(hash: string | undefined, origin: string): void {
    this.hash ??= hash;
    if (hash === undefined || hash === this.hash) return;
    throw new CoverageFileError(
      `${origin} comes from different RTL: its sources have the hash ${hash}, the others ${this.hash}`,
    );
  }
}
