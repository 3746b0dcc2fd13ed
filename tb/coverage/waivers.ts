import { resolve } from 'node:path';
import { readText } from '../base/json.js';
import { memoisedBy } from '../base/memoised.js';
import { readingCoverage } from './errors.js';
import type { MergedItem } from './types.js';
import type { Waiver } from './waiver-file.js';

const MAX_SOURCE_MEGABYTES = 100;

export interface WaivedCoverage {
  /** All items, with the reason on those that are waived. */
  readonly items: MergedItem[];
  /** A sentence for each waived item that was hit. It is wrong in any run. */
  readonly hit: string[];
  /** One for each name that matches nothing. Only a run of all parameter sets can tell. */
  readonly unmatched: string[];
}

function scopePattern(scope: string): RegExp {
  const parts = scope.split(/\*+/).map((part) => part.replace(/[^\w]/g, '\\$&'));
  return new RegExp(`^${parts.join('.*')}$`);
}

const withoutSpaces = (text: string) => text.replace(/\s+/g, '');

/** Gives the text of an item's line, and reads each file once. */
function sourceReader(rtlDir: string): (item: MergedItem) => string {
  const linesOf = memoisedBy((file: string) =>
    readingCoverage(() => readText(resolve(rtlDir, file), MAX_SOURCE_MEGABYTES)).split('\n'),
  );
  return ({ file, line }) =>
    file === undefined || line === undefined ? '' : withoutSpaces(linesOf(file)[line - 1] ?? '');
}

function describeHit({ kind, scope, name, hitBy }: MergedItem): string {
  const run = hitBy ? ` by ${hitBy.name} with seed ${hitBy.seed}` : '';
  return `the ${kind} item "${name}" of ${scope} was hit${run}`;
}

/** Marks the waived items. The items' files are read from `rtlDir`. */
export function applyWaivers(
  items: readonly MergedItem[],
  waivers: readonly Waiver[],
  rtlDir: string,
): WaivedCoverage {
  const sourceOf = sourceReader(rtlDir);
  const result: WaivedCoverage = { items: [...items], hit: [], unmatched: [] };
  for (const { kind, scope, point, source, names, reason, origin } of waivers) {
    const pattern = scopePattern(scope);
    const wanted = new Set(names);
    const unmatched = new Set(names);
    const matches = (item: MergedItem) =>
      item.kind === kind &&
      wanted.has(item.name) &&
      pattern.test(item.scope) &&
      (point === undefined || point === item.point) &&
      (source === undefined || sourceOf(item).includes(withoutSpaces(source)));
    for (const [index, item] of items.entries()) {
      if (!matches(item)) continue;
      unmatched.delete(item.name);
      if (item.hits > 0) result.hit.push(`${origin}: ${describeHit(item)}`);
      else result.items[index] = { ...item, waiver: reason };
    }
    for (const name of unmatched) {
      result.unmatched.push(`${origin}: "${name}" matches no ${kind} item of ${scope}`);
    }
  }
  return result;
}
