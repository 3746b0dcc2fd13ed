// The project's tests, and the parameter sets that they ran on.
import { groupBy } from '../../base/group-by.js';
import { markup, type Part } from '../../base/markup.js';
import type { Plan } from '../../project/plan.js';
import type { Gate, Links, Section } from '../../project/report-section.js';
import { type TestResult, total } from '../../results/results.js';
import { formatTime } from '../../sim/time.js';
import {
  badge,
  type Column,
  capitalised,
  count,
  counted,
  folded,
  narrow,
  phrases,
  table,
} from '../elements.js';
import { INDEX, slug } from '../page.js';
import {
  counterColumns,
  failedRuns,
  hasRun,
  runsByTest,
  setOf,
  standingOfRuns,
  type TestRuns,
  testAnchor,
  testNounOf,
} from './runs.js';

/** A list of tests that is no longer than this needs no click. */
const TESTS_UNFOLDED = 40;
const SEED_RANGES_SHOWN = 4;

const hasPassed = ({ status }: TestResult): boolean => status === 'passed';
const seedsOf = (runs: readonly TestResult[]): number[] => [
  ...new Set(runs.map(({ seed }) => seed)),
];

/** "1–20, 31" */
export function joinSeeds(seeds: readonly number[]): string {
  const ranges: [first: number, last: number][] = [];
  for (const seed of seeds.toSorted((a, b) => a - b)) {
    const range = ranges.at(-1);
    if (range?.[1] === seed - 1) range[1] = seed;
    else ranges.push([seed, seed]);
  }
  const texts = ranges.map(([first, last]) => (first === last ? `${first}` : `${first}–${last}`));
  if (texts.length <= SEED_RANGES_SHOWN) return texts.join(', ');
  return `${texts.slice(0, SEED_RANGES_SHOWN - 1).join(', ')}, … (${count(seeds.length)} in all)`;
}

/** The planned sets, then any others that were run. Their places number them. */
function setsOf(tests: readonly TestResult[], { parameterSets }: Plan): string[] {
  const planned = parameterSets.map((parameters) => setOf({ parameters }));
  return [...new Set([...planned, ...tests.map(setOf)])];
}

/** What a test that passed still lacks for sign-off, if anything. */
function gapOf(
  { runs }: TestRuns,
  { parameterSets, goals }: Plan,
): 'fault' | 'sets' | 'seeds' | undefined {
  // A test may be skipped on a set that it does not apply to, but not for a fault that is known.
  if (runs.some(({ skipReason }) => skipReason?.startsWith('test.failing'))) return 'fault';
  // Neither parameters nor seeds reach a test that simulates nothing.
  if (runs.every(({ history }) => history === '')) return undefined;
  const bySet = groupBy(runs, setOf);
  const planned = parameterSets.map((parameters) => bySet.get(setOf({ parameters })) ?? []);
  if (planned.some(({ length }) => length === 0) || !planned.flat().some(hasPassed)) return 'sets';
  const seeds = planned.map((some) => seedsOf(some.filter(hasPassed)).length);
  return seeds.some((number) => number > 0 && number < (goals?.seeds ?? 1)) ? 'seeds' : undefined;
}

function resultCell(row: TestRuns, plan: Plan, links: Links): Part {
  const { runs } = row;
  if (standingOfRuns(runs) === 'failed') return failedRuns(runs, links);
  const passed = runs.filter(hasPassed).length;
  if (passed === 0) return badge('not-run', runs.length > 0 ? 'skipped' : 'not run');
  return badge(
    gapOf(row, plan) ? 'short' : 'met',
    passed > 1 ? `${count(passed)} passed` : 'passed',
  );
}

function nameCell({ name, claim, runs }: TestRuns, links: Links): Part {
  const skips = groupBy(
    runs.filter((run) => !hasRun(run)),
    ({ skipReason }) => skipReason,
  );
  const notes = [...skips].map(
    ([reason, { length }]) => `${counted(length, 'run')} skipped${reason ? `: ${reason}` : ''}`,
  );
  return [
    claim ? markup`<b>${name}</b><br>${claim}` : name,
    notes.map((note) => markup`<div><small>${note}</small></div>`),
    links.requirementsOf(name),
  ];
}

function setsCell({ runs }: TestRuns, sets: readonly string[]): Part {
  const used = new Set(runs.filter(hasRun).map(setOf));
  if (sets.length === 1) return [...used];
  const links = sets.flatMap((set, at) =>
    used.has(set)
      ? markup`<a href="${INDEX}#${slug('set', set)}" title="${set}">${at + 1}</a>`
      : [],
  );
  return links.map((link, at) => [at > 0 && ', ', link]);
}

function testTable(
  rows: readonly TestRuns[],
  sets: readonly string[],
  plan: Plan,
  links: Links,
): Part {
  const time: Column<TestRuns> = {
    title: 'Simulated',
    kind: 'number',
    cell: ({ runs }) =>
      runs.some(({ history }) => history !== '') &&
      formatTime(runs.reduce((sum, run) => sum + run.simulatedTime, 0)),
  };
  const counters = plan.extension?.counters;
  return table(
    rows,
    [
      { title: capitalised(testNounOf(plan)), kind: 'text', cell: (row) => nameCell(row, links) },
      { title: 'Result', cell: (row) => resultCell(row, plan, links) },
      { title: 'Seeds', kind: 'name', cell: ({ runs }) => joinSeeds(seedsOf(runs.filter(hasRun))) },
      { title: 'Parameter sets', cell: (row) => setsCell(row, sets) },
      ...(counters ? counterColumns(counters) : [time]),
    ],
    ({ name }) => testAnchor(name),
  );
}

function setTable(tests: readonly TestResult[], sets: readonly string[]): Part {
  const bySet = groupBy(tests, setOf);
  const figure = (status: TestResult['status']): Column<string> => ({
    title: capitalised(status),
    kind: 'number',
    cell: (set) => count((bySet.get(set) ?? []).filter((run) => run.status === status).length),
  });
  const state = (set: string): Part => !bySet.get(set)?.some(hasRun) && badge('not-run', 'not run');
  return narrow(
    table(
      sets,
      [
        { title: 'Set', kind: 'number', cell: (set) => sets.indexOf(set) + 1 },
        { title: 'Parameters', cell: (set) => markup`<code>${set}</code> ${state(set)}` },
        ...(['passed', 'failed', 'skipped'] as const).map(figure),
      ],
      (set) => slug('set', set),
    ),
  );
}

function describeEffort(tests: readonly TestResult[], { extension }: Plan): string {
  const ran = tests.filter(hasRun);
  const sets = new Set(ran.map(setOf)).size;
  const counts = (extension?.counters ?? []).map((key) => `${count(total(ran, key))} ${key}`);
  const effort = `${counted(ran.length, 'run')} with ${counted(seedsOf(ran).length, 'seed')} and ${counted(sets, 'parameter set')}`;
  return `${phrases(effort, ...counts)}.`;
}

/** The planned parameter sets on which nothing ran. */
export function absentSets(tests: readonly TestResult[], plan: Plan): string[] {
  const used = new Set(tests.filter(hasRun).map(setOf));
  return setsOf([], plan).filter((set) => !used.has(set));
}

function gateOf({ parameterSets, goals, commands }: Plan): Gate {
  const seeds = goals?.seeds ?? 1;
  const goal = phrases(
    'All pass',
    parameterSets.length > 1 && 'on every parameter set',
    seeds > 1 && `with ${count(seeds)} seeds each`,
  );
  return { goal, command: commands.tests };
}

export function testSection(tests: readonly TestResult[], plan: Plan, links: Links): Section {
  const noun = testNounOf(plan);
  const heading = { id: `${noun}s`, title: capitalised(`${noun}s`) };
  const gate = gateOf(plan);
  if (tests.length === 0) return { ...heading, gate };
  const rows = runsByTest(plan.tests, tests);
  const [failed, passed, absent] = (['failed', 'met', 'not-run'] as const).map((standing) =>
    rows.filter(({ runs }) => standingOfRuns(runs) === standing),
  );
  const skipped = absent.filter(({ runs }) => runs.length > 0).length;
  const planned = plan.parameterSets.length;
  const setsRun = planned - absentSets(tests, plan).length;
  const gaps = groupBy(passed, (row) => gapOf(row, plan));
  const some = (number: number | undefined, text: string) => !!number && `${count(number)} ${text}`;
  const text = phrases(
    some(failed.length, 'failed'),
    `${count(passed.length)} of ${count(rows.length)} passed`,
    some(skipped, 'skipped'),
    some(absent.length - skipped, 'not run'),
    (planned > 1 || setsRun < planned) && `on ${setsRun} of ${counted(planned, 'parameter set')}`,
    some(gaps.get('fault')?.length, 'known to fail at times'),
    setsRun === planned && some(gaps.get('sets')?.length, 'not on every set'),
    some(gaps.get('seeds')?.length, 'with too few seeds'),
  );
  const isWhole = gaps.get(undefined)?.length === rows.length && setsRun === planned;
  const standing = failed.length > 0 ? 'failed' : isWhole ? 'met' : 'short';
  const sets = setsOf(tests, plan);
  const fold = (group: readonly TestRuns[], label: Part): Part =>
    group.length > 0 &&
    folded(
      label,
      testTable(group, sets, plan, links),
      group === failed || rows.length <= TESTS_UNFOLDED,
    );
  const lists = [
    fold(failed, badge('failed', `${count(failed.length)} failed`)),
    fold(absent, badge('not-run', `${count(absent.length)} skipped or not run`)),
    fold(passed, badge('met', `${count(passed.length)} passed`)),
  ];
  return {
    ...heading,
    gate: { ...gate, outcome: { standing, text } },
    body: [
      markup`<p class="soft">${describeEffort(tests, plan)}</p>`,
      sets.length > 1 && setTable(tests, sets),
      markup`<div class="tests">${lists}</div>`,
    ],
  };
}
