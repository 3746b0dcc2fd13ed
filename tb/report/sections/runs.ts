// What the lists of tests share.

import { groupBy } from '../../base/group-by.js';
import { type Markup, markup } from '../../base/markup.js';
import type { Plan, PlannedTest } from '../../project/plan.js';
import type { Links, Standing } from '../../project/report-section.js';
import { parameterList, type TestResult, total } from '../../results/results.js';
import { badge, type Column, capitalised, count, link, naturalOrder } from '../elements.js';
import { slug } from '../page.js';

/** A test with all of its runs, which may be none. */
export interface TestRuns extends PlannedTest {
  readonly runs: readonly TestResult[];
}

const SEEDS_LINKED = 3;

export function testAnchor(name: string): string {
  return slug('test', name);
}

export const testNounOf = ({ extension }: Plan): string => extension?.testNoun ?? 'test';

export const hasRun = ({ status }: TestResult): boolean => status !== 'skipped';

/** Names a parameter set, whatever the order of its parameters. */
export function setOf(run: Pick<TestResult, 'parameters'>): string {
  return parameterList(run).sort().join(' ') || 'defaults';
}

/** The known tests and any others that ran, in the order of their names. */
export function runsByTest(
  known: readonly PlannedTest[],
  tests: readonly TestResult[],
): TestRuns[] {
  const byName = groupBy(tests, ({ name }) => name);
  const claims = new Map(known.map(({ name, claim }) => [name, claim]));
  return [...new Set([...claims.keys(), ...byName.keys()])].sort(naturalOrder).map((name) => ({
    name,
    claim: claims.get(name),
    runs: byName.get(name) ?? [],
  }));
}

export function standingOfRuns(runs: readonly TestResult[]): Standing {
  if (runs.some(({ status }) => status === 'failed')) return 'failed';
  return runs.some(({ status }) => status === 'passed') ? 'met' : 'not-run';
}

/** Says how many of the runs failed, and links to the first few. */
export function failedRuns(runs: readonly TestResult[], { failureOf }: Links): Markup {
  const ran = runs.filter(hasRun);
  const failed = ran.filter(({ status }) => status === 'failed');
  const links = failed
    .slice(0, SEEDS_LINKED)
    .map((run) => markup` ${link(failureOf(run), run.seed)}`);
  const text = ran.length > 1 ? `${count(failed.length)} of ${count(ran.length)} failed` : 'failed';
  return markup`${badge('failed', text)} <small class="name">seed${links}${failed.length > SEEDS_LINKED && ' …'}</small>`;
}

export function counterColumns(keys: readonly ('frames' | 'checks')[]): Column<TestRuns>[] {
  return keys.map((key) => ({
    title: capitalised(key),
    kind: 'number',
    cell: ({ runs }) => count(total(runs, key)),
  }));
}
