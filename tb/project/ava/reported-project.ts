// What the report needs of a user's project. It comes from the configuration, and loads no test.
import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { plural } from '../../base/text.js';
import type { TestClaim } from '../../results/project-record.js';
import { type ParameterSet, parameterList, type TestResult } from '../../results/results.js';
import { missedGoals } from '../goals.js';
import type { ReportedProject } from '../project.js';
import type { ProjectConfig } from '../project-config.js';
import { waiversOf } from './read-config.js';

export function coverageKey(run: Pick<TestResult, 'name' | 'parameters'>): string {
  return [run.name, ...parameterList(run).sort()].join(' ');
}

/** Tests that ran without coverage may have designs, generate blocks or covergroups that it lacks. */
function countUnmeasured(
  runs: readonly TestResult[],
  sets: readonly ParameterSet[],
  covered: readonly string[] = [],
): number {
  const measured = new Set(covered);
  const unmeasured = runs
    .filter(
      (run) => run.status === 'passed' && run.history !== '' && !measured.has(coverageKey(run)),
    )
    .filter(({ parameters }) => sets.some((set) => isDeepStrictEqual(set, parameters)));
  return new Set(unmeasured.map(({ name }) => name)).size;
}

export function reportedProject(
  folder: string,
  config: ProjectConfig,
  tests: readonly TestClaim[],
): ReportedProject {
  const { parameterSets = [{}], testplan, goals = {} } = config;
  const command = [
    'npx canbench test',
    ...(config.parameterSets ? ['--matrix'] : []),
    ...((goals.seeds ?? 1) > 1 ? [`--seeds ${goals.seeds}`] : []),
  ].join(' ');
  const coverage = `${command} --coverage`;
  return {
    type: 'ava',
    folder,
    tests,
    parameterSets,
    waivers: () => waiversOf(folder, config),
    missedGoals(results, { covered }) {
      const missed = missedGoals(results.coverage, goals);
      const unmeasured = countUnmeasured(results.tests, parameterSets, covered);
      const gap = `Coverage was not collected in all runs of ${plural(unmeasured, 'test')}`;
      return unmeasured > 0 ? [...missed, gap] : missed;
    },
    plan: ({ results, findings: { files, exclusions, covered, tops = [] } = {} }) => ({
      title: config.name ?? (tops.join(', ') || basename(folder)),
      ...{ tests, parameterSets, testplan, goals, exclusions, files },
      rtlDir: folder,
      unmeasured: countUnmeasured(results.tests, parameterSets, covered),
      commands: {
        tests: command,
        coverage,
        testplan: coverage,
        mutants: 'npx canbench mutate --project .',
      },
    }),
  };
}
