// A whole mutation run: draw, build, pass without a fault, and hunt.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PARAMETER_SETS } from '../../model/canfd/parameter-sets.js';
import type { CoreChoice } from '../canfd/core-build.js';
import type { Scenario } from '../canfd/scenario.js';
import { compile } from '../compile/index.js';
import type { MutantResult } from '../results/mutants.js';
import { describeMutant } from './describe.js';
import { drawMutants, type Mutant } from './draw.js';
import { MutatedCore, scenariosFor } from './mutated-core.js';
import { type Elaborated, elaborate, plantFaults, rtlFolderOf } from './netlist.js';
import { TrialPool } from './trial-pool.js';

export interface MutationPlan {
  readonly rtl?: string;
  /** A construct of the source is mutated in the first of these that has it. */
  readonly parameterSets: readonly CoreChoice['parameters'][];
  readonly seed: number;
  readonly ids: readonly number[];
  readonly scenarios: readonly Scenario[];
  readonly jobs: number;
}

export interface MutationListener {
  onStep(message: string): void;
  onBaseline(passed: number, total: number): void;
  onResult(result: Omit<MutantResult, 'replay'>): void;
}

/** Between them, these have every module. */
export const MUTATED_SETS = [PARAMETER_SETS.largest, PARAMETER_SETS['largest-mailbox']];

function describe({ netlist }: Elaborated, core: CoreChoice, mutant: Mutant) {
  const { file, line } = mutant.site;
  const source = readFileSync(join(rtlFolderOf(core), file), 'utf8')
    .split('\n')
    [line - 1].trim();
  const mutation = describeMutant(netlist, mutant);
  return { id: mutant.id, file, line, source, mutation, parameters: core.parameters };
}

/** The cores that hold any of the plan's mutants. */
async function prepareBuilds(plan: MutationPlan, listener: MutationListener) {
  const { rtl, seed, ids } = plan;
  const cores = plan.parameterSets.map((parameters) => ({ rtl, parameters }));
  listener.onStep('Reading the RTL with Yosys');
  const elaborated: Elaborated[] = [];
  for (const core of cores) elaborated.push(await elaborate(core));
  const netlists = elaborated.map(({ netlist }) => netlist);
  const drawn = drawMutants(netlists, seed, Math.max(...ids)).filter(({ id }) => ids.includes(id));

  const builds = [];
  for (const [index, core] of cores.entries()) {
    const own = drawn.filter((mutant) => mutant.core === index);
    if (own.length === 0) continue;
    const scenarios = scenariosFor(core, plan.scenarios);
    const mutants = own.map((mutant) => ({
      mutant,
      facts: describe(elaborated[index], core, mutant),
    }));
    listener.onStep(`Compiling a core with ${own.length} of the mutants`);
    const verilog = await plantFaults(elaborated[index], own);
    await compile({ sources: [verilog], top: 'canfd' });
    builds.push({ core, verilog, scenarios, mutants });
  }
  return builds;
}

export async function runMutants(plan: MutationPlan, listener: MutationListener): Promise<void> {
  const builds = await prepareBuilds(plan, listener);
  const pool = new TrialPool(plan.jobs);
  try {
    const hunts = [];
    for (const { core, verilog, scenarios, mutants } of builds) {
      const mutated = new MutatedCore(core, verilog, pool);
      await mutated.calibrate(scenarios, (passed) => listener.onBaseline(passed, scenarios.length));
      hunts.push(...mutants.map((entry) => ({ ...entry, mutated })));
    }
    hunts.sort((a, b) => a.mutant.id - b.mutant.id);
    await pool.each(hunts, async ({ mutated, mutant, facts }) => {
      listener.onResult({ ...facts, ...(await mutated.hunt(mutant)) });
    });
  } finally {
    await pool.close();
  }
}
