// One scenario on one mutant. This runs in a worker process, which keeps each design loaded.
import type { CoreParameters } from '../../model/canfd/parameters.js';
import { runScenario } from '../canfd/run-scenario.js';
import { SCENARIOS } from '../canfd/scenarios/index.js';
import { compile } from '../compile/index.js';
import { type Design, SimulationTimeout } from '../sim/index.js';
import { SELECT_VARIABLE } from './netlist.js';
import { cpuSeconds, withCpuLimit } from './watchdog.js';

export interface Cost {
  readonly simulatedTime: number;
  readonly cpuSeconds: number;
}

export interface Trial {
  /** The path of the netlist with its faults. */
  readonly verilog: string;
  readonly parameters: CoreParameters;
  /** 0 for no fault. */
  readonly id: number;
  readonly scenario: string;
  /** Past either of these, the run counts as hung. */
  readonly limit: Partial<Cost> & Pick<Cost, 'cpuSeconds'>;
}

export interface TrialFailure {
  readonly status: 'found' | 'timeout';
  readonly message: string;
}

export interface TrialResult extends Cost {
  readonly failure?: TrialFailure;
}

/** That of a plain `canbench verify`, whose scenarios are what is being judged. */
const SCENARIO_SEED = 1;

const designs = new Map<string, Design<object>>();

export default async function runTrial(trial: Trial): Promise<TrialResult> {
  const { verilog, parameters, limit } = trial;
  const scenario = SCENARIOS.find(({ name }) => name === trial.scenario);
  if (!scenario) throw new Error(`There is no scenario ${trial.scenario}`);
  const design = designs.get(verilog) ?? (await compile({ sources: [verilog], top: 'canfd' }));
  designs.set(verilog, design);

  process.env[SELECT_VARIABLE] = `${trial.id}`;
  const limited = { ...scenario, timeout: limit.simulatedTime ?? scenario.timeout };
  const start = cpuSeconds();
  const { error, simulatedTime } = await withCpuLimit(limit.cpuSeconds, () =>
    runScenario(design, limited, { parameters, seed: SCENARIO_SEED }),
  );
  const cost = { simulatedTime, cpuSeconds: cpuSeconds() - start };
  if (!error) return cost;
  const status = error instanceof SimulationTimeout ? 'timeout' : 'found';
  return { ...cost, failure: { status, message: error.message } };
}
