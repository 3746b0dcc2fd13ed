import { PARAMETER_SETS } from '../../model/canfd/parameter-sets.js';
import { groupBy } from '../base/group-by.js';
import { parametersOf } from '../canfd/core-build.js';
import { coreCovergroups } from '../canfd/coverage/index.js';
import { SCENARIOS } from '../canfd/scenarios/index.js';
import { testplanStatus } from '../canfd/testplan/index.js';
import { CASES } from '../conformance/cases/index.js';
import { parameterList, type TestResult } from '../results/results.js';
import { isCaseOnCore, isScenario, type Plan, type ReportData } from './report-data.js';

function exclusionsOf(tests: readonly TestResult[]): Plan['exclusions'] {
  const cores = groupBy(tests, (test) => parameterList(test).join()).values();
  const groups = [...cores].flatMap(([test]) => coreCovergroups(parametersOf(test)));
  return new Map(
    [...groupBy(groups, ({ name }) => name)].map(([name, alike]) => [
      name,
      alike.flatMap(({ exclusions }) => exclusions),
    ]),
  );
}

export function corePlan({ results, coverage }: ReportData): Plan {
  const tests = results.tests.filter(isScenario);
  const cases = results.tests
    .filter(isCaseOnCore)
    .filter(({ status, variants }) => status === 'failed' || !variants?.partial);
  return {
    scenarios: SCENARIOS,
    parameterSets: Object.values(PARAMETER_SETS),
    cases: CASES,
    // Evidence that was not collected is given as empty, so that it counts as missing.
    testplan: testplanStatus({ tests, cases, coverage: coverage?.items ?? [] }),
    exclusions: exclusionsOf(coverage ? tests : []),
  };
}
