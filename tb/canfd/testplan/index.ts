import { PARAMETER_SETS } from '../../../model/canfd/parameter-sets.js';
import { DEFAULT_PARAMETERS } from '../../../model/canfd/parameters.js';
import { UsageError } from '../../base/usage-error.js';
import { CASES } from '../../conformance/cases/index.js';
import { problemsOf, type Testplan } from '../../project/testplan/index.js';
import { coreCovergroups } from '../coverage/index.js';
import { SCENARIOS } from '../scenarios/index.js';
import { BUFFER_SECTIONS } from './buffers.js';
import { HOST_SECTIONS } from './host.js';
import { PROTOCOL_SECTIONS } from './protocol.js';
import { SOFTWARE_SECTIONS } from './software.js';

export const TESTPLAN: Testplan = [
  ...PROTOCOL_SECTIONS,
  ...BUFFER_SECTIONS,
  ...HOST_SECTIONS,
  ...SOFTWARE_SECTIONS,
];

/** Throws if a name leads nowhere, or a scenario, case or covergroup belongs to no requirement. */
export function checkTestplan(plan = TESTPLAN): void {
  const problems = problemsOf(plan, {
    tests: [...SCENARIOS, ...CASES].map(({ name }) => name),
    covergroups: Object.values(PARAMETER_SETS).flatMap((changes) =>
      coreCovergroups({ ...DEFAULT_PARAMETERS, ...changes }),
    ),
  });
  if (problems.length === 0) return;
  throw new UsageError(
    ['The testplan in tb/canfd/testplan/ is out of date:', ...problems].join('\n  '),
  );
}
