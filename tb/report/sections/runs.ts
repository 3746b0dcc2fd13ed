// What the lists of scenarios and of conformance cases share.

import { groupBy } from '../../base/group-by.js';
import { type Markup, markup } from '../../base/markup.js';
import { type TestResult, total } from '../../results/results.js';
import { badge, type Column, count, link } from '../elements.js';
import { slug } from '../page.js';
import type { Claim } from '../report-data.js';
import type { Standing } from '../section.js';
import type { Failures } from './failures.js';

/** A scenario or case with all of its runs, which may be none. */
export interface TestRuns extends Claim {
  readonly runs: readonly TestResult[];
}

const SEEDS_LINKED = 3;

export function testAnchor(name: string): string {
  return slug('test', name);
}

/** The known tests in their order, then any others that ran. */
export function runsByTest(known: readonly Claim[], tests: readonly TestResult[]): TestRuns[] {
  const byName = groupBy(tests, ({ name }) => name);
  const claims = new Map(known.map(({ name, claim }) => [name, claim]));
  return [...new Set([...claims.keys(), ...byName.keys()])].map((name) => ({
    name,
    claim: claims.get(name) ?? '',
    runs: byName.get(name) ?? [],
  }));
}

export function standingOfRuns(runs: readonly TestResult[]): Standing {
  if (runs.some(({ status }) => status === 'failed')) return 'failed';
  return runs.some(({ status }) => status === 'passed') ? 'met' : 'not-run';
}

/** Says how many of the runs failed, and links to the first few. */
export function failedRuns(runs: readonly TestResult[], failures: Failures): Markup {
  const ran = runs.filter(({ status }) => status !== 'skipped');
  const failed = ran.filter(({ status }) => status === 'failed');
  const links = failed
    .slice(0, SEEDS_LINKED)
    .map((run) => markup` ${link(failures.addressOf(run), run.seed)}`);
  const text = ran.length > 1 ? `${count(failed.length)} of ${count(ran.length)} failed` : 'failed';
  return markup`${badge('failed', text)} <small class="name">seed${links}${failed.length > SEEDS_LINKED && ' …'}</small>`;
}

export const EFFORT_COLUMNS: readonly Column<TestRuns>[] = [
  { title: 'Frames', kind: 'number', cell: ({ runs }) => count(total(runs, 'frames')) },
  { title: 'Checks', kind: 'number', cell: ({ runs }) => count(total(runs, 'checks')) },
];
