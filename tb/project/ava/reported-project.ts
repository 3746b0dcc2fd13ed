// What the report needs of a user's project. It comes from the configuration, and loads no test.
import { basename } from 'node:path';
import type { ProjectRecord, TestClaim } from '../../results/project-record.js';
import { missedGoals } from '../goals.js';
import type { ReportedProject } from '../project.js';
import type { ProjectConfig } from '../project-config.js';
import { readConfig, waiversOf } from './read-config.js';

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
    missedGoals: (totals) => missedGoals(totals, goals),
    plan: (_, { files, exclusions, tops = [] }) => ({
      title: config.name ?? (tops.join(', ') || basename(folder)),
      ...{ tests, parameterSets, testplan, goals, exclusions, files },
      rtlDir: folder,
      commands: {
        tests: command,
        coverage,
        testplan: coverage,
        mutants: 'npx canbench mutate --project .',
      },
    }),
  };
}

export async function openStoredAvaProject(
  folder: string,
  { tests }: ProjectRecord,
): Promise<ReportedProject> {
  return reportedProject(folder, await readConfig(folder), tests);
}
