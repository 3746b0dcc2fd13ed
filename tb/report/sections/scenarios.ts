import { markup, type Part } from '../../base/markup.js';
import type { Plan } from '../../project/plan.js';
import type { Links, Section } from '../../project/report-section.js';
import { parameterList, type TestResult, total } from '../../results/results.js';
import { badge, count, counted, folded, phrases, table } from '../elements.js';
import {
  counterColumns,
  failedRuns,
  runsByTest,
  standingOfRuns,
  type TestRuns,
  testAnchor,
} from './runs.js';

const coreOf = (run: Pick<TestResult, 'parameters'>): string => parameterList(run).sort().join();

function resultCell({ runs }: TestRuns, links: Links): Part {
  if (standingOfRuns(runs) === 'failed') return failedRuns(runs, links);
  const passed = runs.filter(({ status }) => status === 'passed').length;
  if (passed > 0) return badge('met', passed > 1 ? `${count(passed)} passed` : 'passed');
  return badge('not-run', runs.length > 0 ? 'skipped' : 'not run');
}

function claimCell({ claim, runs }: TestRuns): Part {
  const isSkipped = runs.length > 0 && standingOfRuns(runs) === 'not-run';
  return [claim, isSkipped && markup`<br><small>It ${runs[0].skipReason}.</small>`];
}

function scenarioTable(rows: readonly TestRuns[], plan: Plan, links: Links): Part {
  return table(
    rows,
    [
      { title: 'Scenario', kind: 'name', cell: ({ name }) => name },
      { title: 'Result', cell: (row) => resultCell(row, links) },
      { title: 'What a pass shows', cell: claimCell },
      ...counterColumns(plan.extension?.counters ?? []),
    ],
    ({ name }) => testAnchor(name),
  );
}

function describeEffort(tests: readonly TestResult[]): string {
  const ran = tests.filter(({ status }) => status !== 'skipped');
  const seeds = new Set(ran.map(({ seed }) => seed)).size;
  const cores = new Set(ran.map(coreOf)).size;
  return (
    `${counted(ran.length, 'run')} with ${counted(seeds, 'seed')} and ${counted(cores, 'parameter set')}. ` +
    `The scoreboard made ${counted(total(ran, 'checks'), 'check')} on ${counted(total(ran, 'frames'), 'frame')}.`
  );
}

export function scenarioSection(tests: readonly TestResult[], plan: Plan, links: Links): Section {
  const { parameterSets } = plan;
  const heading = { id: 'scenarios', title: 'Scenarios' };
  const GATE = { goal: 'All pass, and every parameter set is run', command: plan.commands.tests };
  if (tests.length === 0) return { ...heading, gate: GATE };
  const rows = runsByTest(plan.tests, tests);
  const [failed, passed, absent] = (['failed', 'met', 'not-run'] as const).map((standing) =>
    rows.filter(({ runs }) => standingOfRuns(runs) === standing),
  );
  const cores = new Set(tests.filter(({ status }) => status !== 'skipped').map(coreOf));
  const sets = parameterSets.filter((parameters) => cores.has(coreOf({ parameters }))).length;
  const text = phrases(
    failed.length > 0 && `${count(failed.length)} failed`,
    `${count(passed.length)} of ${count(rows.length)} passed`,
    absent.length > 0 && `${count(absent.length)} not run`,
    `on ${sets} of ${counted(parameterSets.length, 'parameter set')}`,
  );
  const isWhole = absent.length === 0 && sets === parameterSets.length;
  const standing = failed.length > 0 ? 'failed' : isWhole ? 'met' : 'short';
  const fold = (some: readonly TestRuns[], label: Part, open: boolean): Part =>
    some.length > 0 && folded(label, scenarioTable(some, plan, links), open);
  return {
    ...heading,
    gate: { ...GATE, outcome: { standing, text } },
    body: [
      markup`<p class="soft">${describeEffort(tests)}</p>`,
      fold(failed, badge('failed', `${count(failed.length)} failed`), true),
      fold(absent, badge('not-run', `${count(absent.length)} not run`), false),
      fold(passed, badge('met', `${count(passed.length)} passed`), false),
    ],
  };
}
