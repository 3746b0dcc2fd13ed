import { groupBy } from '../../base/group-by.js';
import { markup, type Part } from '../../base/markup.js';
import type { PlannedTest } from '../../project/plan.js';
import type { Gate, Links, Section } from '../../project/report-section.js';
import { badge, count, folded, phrases, table } from '../../report/elements.js';
import {
  counterColumns,
  failedRuns,
  runsByTest,
  standingOfRuns,
  type TestRuns,
  testAnchor,
} from '../../report/sections/runs.js';
import { describeVariants, type TestResult } from '../../results/results.js';
import { RTL_ADAPTER } from '../conformance/load-adapter.js';

const GATE = {
  goal: 'Every ISO 16845-1 case that applies passes',
  command: 'make conformance',
  isSeparate: true,
};
const NOTE =
  'The cases follow public descriptions of ISO 16845-1:2016, not its text. Passing them is no certification.';

/** A case that ran on the model or on a user's node says nothing about the core. */
export const isCaseOnCore = ({ adapter }: TestResult): boolean => adapter === RTL_ADAPTER;

function stateOf(runs: readonly TestResult[]) {
  const standing = standingOfRuns(runs);
  if (standing === 'failed') return 'failed';
  const whole = runs.filter(({ variants }) => !variants?.partial);
  if (standing === 'met') return standingOfRuns(whole) === 'met' ? 'passed' : 'passed in part';
  return whole.some(({ variants }) => variants?.notApplicable.length)
    ? 'not applicable'
    : 'not run';
}

function describeCases(rows: readonly TestRuns[]): NonNullable<Gate['outcome']> {
  const byState = groupBy(rows, ({ runs }) => stateOf(runs));
  const some = (state: ReturnType<typeof stateOf>) =>
    byState.has(state) && `${count(byState.get(state)?.length ?? 0)} ${state}`;
  const text = phrases(
    some('failed'),
    `${count(byState.get('passed')?.length ?? 0)} of ${count(rows.length)} passed`,
    some('passed in part'),
    some('not applicable'),
    some('not run'),
  );
  if (some('failed')) return { standing: 'failed', text };
  const isWhole = some('passed') && !some('passed in part') && !some('not run');
  return { standing: isWhole ? 'met' : 'short', text };
}

function resultCell(runs: readonly TestResult[], links: Links): Part {
  const state = stateOf(runs);
  if (state === 'failed') return failedRuns(runs, links);
  const reasons = runs.flatMap(({ variants }) => variants?.notApplicable ?? []);
  const notes = [...new Set(reasons.map(({ reason }) => reason))].map(
    (reason) => markup`<br><small class="reason">${reason}</small>`,
  );
  if (state === 'not run' || state === 'not applicable') return [badge('not-run', state), notes];
  return [badge(state === 'passed' ? 'met' : 'short', describeVariants(runs) ?? state), notes];
}

/** There is a column for each adapter. Only the core's own counts towards sign-off. */
export function conformanceSection(
  tests: readonly TestResult[],
  known: readonly PlannedTest[],
  links: Links,
): Section {
  const heading = { id: 'conformance', title: 'Conformance' };
  if (tests.length === 0) return { ...heading, gate: GATE };
  const onCore = tests.filter(isCaseOnCore);
  const outcome = onCore.length > 0 ? describeCases(runsByTest(known, onCore)) : undefined;
  const byAdapter = [...groupBy(tests, ({ adapter }) => adapter)];
  const rows = runsByTest(known, tests);
  const results = byAdapter.map(([adapter]) => ({
    title: `On ${adapter}`,
    cell: ({ runs }: TestRuns) =>
      resultCell(
        runs.filter((run) => run.adapter === adapter),
        links,
      ),
  }));
  const totals = byAdapter.map(([adapter, runs]) => {
    const { standing, text } = describeCases(runsByTest(known, runs));
    return markup`<p>On ${adapter}: ${badge(standing, text)}</p>`;
  });
  const cases = table(
    rows,
    [
      { title: 'Case', kind: 'name', cell: ({ name }) => name },
      {
        title: 'What a pass shows',
        cell: ({ name, claim }) => [claim, links.requirementsOf(name)],
      },
      ...results,
      ...counterColumns(['frames', 'checks']),
    ],
    ({ name }) => testAnchor(name),
  );
  return {
    ...heading,
    gate: { ...GATE, outcome },
    body: [markup`<p class="soft">${NOTE}</p>`, totals, folded('Each case by number', cases, true)],
  };
}
