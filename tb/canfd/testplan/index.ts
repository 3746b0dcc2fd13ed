import { PARAMETER_SETS } from '../../../model/canfd/parameter-sets.js';
import { DEFAULT_PARAMETERS } from '../../../model/canfd/parameters.js';
import { UsageError } from '../../base/usage-error.js';
import { CASES } from '../../conformance/cases/index.js';
import { coreCovergroups } from '../coverage/index.js';
import { SCENARIOS } from '../scenarios/index.js';
import { BUFFER_SECTIONS } from './buffers.js';
import { type Known, problemsOf } from './check.js';
import { HOST_SECTIONS } from './host.js';
import { coverNames } from './names.js';
import { PROTOCOL_SECTIONS } from './protocol.js';
import { SOFTWARE_SECTIONS } from './software.js';
import { type Evidence, statusOf } from './status.js';
import type { RequirementStatus, Section } from './types.js';

export type { Evidence } from './status.js';
export type * from './types.js';

export const TESTPLAN: readonly Section[] = [
  ...PROTOCOL_SECTIONS,
  ...BUFFER_SECTIONS,
  ...HOST_SECTIONS,
  ...SOFTWARE_SECTIONS,
];

const TESTS = {
  scenarios: SCENARIOS.map(({ name }) => name),
  cases: CASES.map(({ name }) => name),
};

function covergroupNames(): Known['covergroups'] {
  const groups = Object.values(PARAMETER_SETS).flatMap((changes) =>
    coreCovergroups({ ...DEFAULT_PARAMETERS, ...changes }),
  );
  const names = groups.flatMap(({ name, points }) => points.flatMap((it) => coverNames(name, it)));
  return [...new Set(names)];
}

/** Throws if a name leads nowhere, or a scenario, case or covergroup belongs to no requirement. */
export function checkTestplan(plan = TESTPLAN): void {
  const problems = problemsOf(plan, { ...TESTS, covergroups: covergroupNames() });
  if (problems.length === 0) return;
  throw new UsageError(
    ['The testplan in tb/canfd/testplan/ is out of date:', ...problems].join('\n  '),
  );
}

export function testplanStatus(evidence: Evidence): Section<RequirementStatus>[] {
  return statusOf(TESTPLAN, TESTS, evidence);
}
