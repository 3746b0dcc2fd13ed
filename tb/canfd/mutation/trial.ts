// Runs one scenario on a netlist of the core, in a worker process.
import type { MutantChoice, TrialKind } from '../../project/mutation.js';
import { compileNetlist, selectMutant } from '../../project/simulate-mutant.js';
import { SimulationTimeout } from '../../sim/index.js';
import { type CoreChoice, parametersOf } from '../core-build.js';
import { runScenario } from '../run-scenario.js';
import { SCENARIOS } from '../scenarios/index.js';

export interface CoreTrial {
  readonly scenario: string;
  readonly core: CoreChoice;
  readonly mutant?: MutantChoice;
}

/** That of a plain `canbench verify`, whose scenarios are what is being judged. */
const SCENARIO_SEED = 1;

export default {
  async run([job], { signal, onSimulation }) {
    const { core, mutant } = job;
    const scenario = SCENARIOS.find(({ name }) => name === job.scenario);
    if (!scenario || !mutant) throw new Error(`There is no scenario ${job.scenario}, or no mutant`);
    const { plusargs, timeout } = selectMutant({ timeout: scenario.timeout }, mutant);
    const { error, simulatedTime } = await runScenario(
      await compileNetlist({ top: 'canfd' }, mutant.netlist),
      { ...scenario, timeout },
      { parameters: parametersOf(core), seed: SCENARIO_SEED, plusargs, signal, onSimulation },
    );
    return [
      {
        status: error ? 'failed' : 'passed',
        simulatedTime,
        failure: error && { message: error.message },
        isTimeout: error instanceof SimulationTimeout,
        isMutated: true,
      },
    ];
  },
} satisfies TrialKind<CoreTrial>;
