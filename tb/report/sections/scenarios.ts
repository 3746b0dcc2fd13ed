import { markup, type Part } from '../../base/markup.js';
import { parameterList, type TestResult, total } from '../../results/results.js';
import { badge, count, counted, folded, phrases, table } from '../elements.js';
import type { Plan } from '../report-data.js';
import type { Section } from '../section.js';
import type { Failures } from './failures.js';
import {
  EFFORT_COLUMNS,
  failedRuns,
  runsByTest,
  standingOfRuns,
  type TestRuns,
  testAnchor,
} from './runs.js';

const GATE = { goal: 'All pass, and every parameter set is run', command: 'make regress' };

const coreOf = (run: Pick<TestResult, 'parameters'>): string => parameterList(run).sort().join();

function resultCell({ runs }: TestRuns, failures: Failures): Part {
  if (standingOfRuns(runs) === 'failed') return failedRuns(runs, failures);
  const passed = runs.filter(({ status }) => status === 'passed').length;
  if (passed > 0) return badge('met', passed > 1 ? `${count(passed)} passed` : 'passed');
  return badge('not-run', runs.length > 0 ? 'skipped' : 'not run');
}

function claimCell({ claim, runs }: TestRuns): Part {
  const isSkipped = runs.length > 0 && standingOfRuns(runs) === 'not-run';
  return [claim, isSkipped && markup`<br><small>It ${runs[0].skipReason}.</small>`];
}

function scenarioTable(rows: readonly TestRuns[], failures: Failures): Part {
  return table(
    rows,
    [
      { title: 'Scenario', kind: 'name', cell: ({ name }) => name },
      { title: 'Result', cell: (row) => resultCell(row, failures) },
      { title: 'What a pass shows', cell: claimCell },
      ...EFFORT_COLUMNS,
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

export function scenarioSection(
  tests: readonly TestResult[],
  { scenarios, parameterSets }: Plan,
  failures: Failures,
): Section {
  const heading = { id: 'scenarios', title: 'Scenarios' };
  if (tests.length === 0) return { ...heading, gate: GATE };
  const rows = runsByTest(scenarios, tests);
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
    some.length > 0 && folded(label, scenarioTable(some, failures), open);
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
