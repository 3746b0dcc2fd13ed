import { UsageError } from '../base/usage-error.js';
import { type CoreChoice, parametersOf } from '../canfd/core-build.js';
import type { Scenario } from '../canfd/scenario.js';
import type { MutantResult } from '../results/mutants.js';
import { us } from '../sim/index.js';
import type { Mutant } from './draw.js';
import { type Candidate, ScenarioOrder } from './order.js';
import type { Cost, Trial, TrialResult } from './trial.js';
import type { TrialPool } from './trial-pool.js';

export type Verdict = Pick<MutantResult, 'status' | 'foundBy' | 'runs'>;

/** A scenario fails although no fault is selected, so that a failure would mean nothing. */
export class BaselineFailure extends Error {}

const BASELINE_CPU_SECONDS = 600;

/** A mutant that needs this much more than the core without a fault has hung. */
function limitAfter({ simulatedTime, cpuSeconds }: Cost): Cost {
  return { simulatedTime: 4 * simulatedTime + us(1000), cpuSeconds: 10 * cpuSeconds + 10 };
}

/** A netlist has lost its parameters, so it cannot stand in a design of several cores. */
export function scenariosFor(core: CoreChoice, scenarios: readonly Scenario[]): string[] {
  const usable = scenarios.filter(
    ({ needs, cores = 1 }) => cores === 1 && (needs?.isMet(parametersOf(core)) ?? true),
  );
  if (usable.length > 0) return usable.map(({ name }) => name);
  throw new UsageError('No selected scenario has a single core with the parameters of the mutants');
}

/** One build that holds many faults, and the scenarios that hunt them. */
export class MutatedCore {
  private readonly baseline: (Candidate & Cost)[] = [];
  private readonly order = new ScenarioOrder();

  constructor(
    private readonly core: CoreChoice,
    private readonly verilog: string,
    private readonly pool: Pick<TrialPool, 'run' | 'each'>,
  ) {}

  /** Runs every scenario with no fault selected. Each must pass. */
  async calibrate(scenarios: readonly string[], onPass: (passed: number) => void): Promise<void> {
    await this.pool.each(scenarios, async (name) => {
      const { failure, ...cost } = await this.run(0, name, { cpuSeconds: BASELINE_CPU_SECONDS });
      if (failure) throw new BaselineFailure(`${name} fails without a fault:\n${failure.message}`);
      onPass(this.baseline.push({ name, ...cost }));
    });
  }

  /** Runs scenarios until one fails. */
  async hunt({ id, site }: Mutant): Promise<Verdict> {
    const remaining = new Set(this.baseline);
    const tried: string[] = [];
    while (remaining.size > 0) {
      const scenario = this.order.next(remaining, site.file);
      remaining.delete(scenario);
      tried.push(scenario.name);
      const { failure } = await this.run(id, scenario.name, limitAfter(scenario));
      if (!failure) continue;
      this.order.learn(site.file, tried);
      const foundBy = { scenario: scenario.name, message: failure.message };
      return { status: failure.status, foundBy, runs: tried.length };
    }
    return { status: 'survived', runs: tried.length };
  }

  private run(id: number, scenario: string, limit: Trial['limit']): Promise<TrialResult> {
    const { verilog, core } = this;
    return this.pool.run({ verilog, parameters: parametersOf(core), id, scenario, limit });
  }
}
