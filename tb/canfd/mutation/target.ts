// The core and its scenarios, as `canbench mutate` sees them.
import { dirname, extname, resolve } from 'node:path';
import { PARAMETER_SETS } from '../../../model/canfd/parameter-sets.js';
import { UsageError } from '../../base/usage-error.js';
import { resolveRequest } from '../../compile/request.js';
import { mutationGoal } from '../../project/goals.js';
import type { DesignToMutate, MutationTarget } from '../../project/mutation.js';
import { type CoreChoice, fileListOf, parametersOf, rtlHashOf } from '../core-build.js';
import { CORE_GOALS } from '../report/plan.js';
import type { Scenario } from '../scenario.js';
import type { CoreTrial } from './trial.js';

/** Between them, these have every module. */
const MUTATED_SETS = [PARAMETER_SETS.largest, PARAMETER_SETS['largest-mailbox']];

function designOf(core: CoreChoice, scenarios: readonly Scenario[]): DesignToMutate<CoreTrial> {
  const { parameters } = core;
  // A netlist has lost its parameters, so it cannot stand in a design of several cores.
  const usable = scenarios.filter(
    ({ needs, cores = 1 }) => cores === 1 && (needs?.isMet(parametersOf(core)) ?? true),
  );
  return {
    request: resolveRequest({ sources: [fileListOf(core)], top: 'canfd', parameters }),
    parameters,
    tests: usable.map(({ name }) => ({ name, job: { scenario: name, core } })),
  };
}

/** `only` takes the place of the usual parameter sets. */
export function coreMutationTarget(
  rtl: string | undefined,
  only: CoreChoice['parameters'] | undefined,
  scenarios: readonly Scenario[],
): MutationTarget<CoreTrial> {
  const sets = only ? [only] : MUTATED_SETS;
  const designs = sets.map((parameters) => designOf({ rtl, parameters }, scenarios));
  if (designs.every(({ tests }) => tests.length === 0)) {
    throw new UsageError(
      'No selected scenario has a single core with the parameters of the mutants',
    );
  }
  const sourceDir = dirname(resolve(fileListOf({ rtl })));
  const rtlHash = rtlHashOf({ rtl });
  return {
    module: new URL(`./trial${extname(import.meta.url)}`, import.meta.url).href,
    goal: mutationGoal(CORE_GOALS),
    findDesigns: async () => ({
      designs,
      sourceDir,
      rtlHash,
      isPartial: only !== undefined,
      isWrittenForYosys: true,
    }),
  };
}
