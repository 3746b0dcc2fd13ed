// A whole mutation run: draw, build, pass without a fault, and hunt.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { DesignSurvey, MutationTarget } from '../project/mutation.js';
import { compileNetlist, designKey } from '../project/simulate-mutant.js';
import type { WorkerPool } from '../regress/worker-pool.js';
import type { MutantResult } from '../results/mutants.js';
import { describeMutant } from './describe.js';
import { drawMutants } from './draw.js';
import { Hunt } from './hunt.js';
import { elaborate, plantFaults } from './netlist.js';
import trialKind, { type TimedResult } from './trial.js';

export interface MutationPlan {
  readonly seed: number;
  readonly ids: readonly number[];
  readonly jobs: number;
}

export interface MutationListener {
  onStep(message: string): void;
  onBaseline(passed: number, total: number): void;
  onResult(result: Omit<MutantResult, 'replay'>): void;
}

/** Works through the items in order, `jobs` at a time. */
async function forEach<T>(items: readonly T[], jobs: number, work: (item: T) => Promise<void>) {
  const queue = items.values();
  const worker = async (): Promise<void> => {
    for (const item of queue) await work(item);
  };
  await Promise.all(Array.from({ length: jobs }, worker));
}

export async function runMutants<Job>(
  target: MutationTarget<Job>,
  { designs, sourceDir }: DesignSurvey<Job>,
  { seed, ids, jobs }: MutationPlan,
  pool: WorkerPool,
  listener: MutationListener,
): Promise<void> {
  listener.onStep('Reading the RTL with Yosys');
  const elaborated = await Promise.all(designs.map(({ request }) => elaborate(request, sourceDir)));
  const netlists = elaborated.map(({ netlist }) => netlist);
  const drawn = drawMutants(netlists, seed, Math.max(...ids)).filter(({ id }) => ids.includes(id));

  const hunts: Hunt<Job>[] = [];
  for (const [index, { request, tests }] of designs.entries()) {
    const own = drawn.filter((mutant) => mutant.design === index);
    if (own.length === 0) continue;
    listener.onStep(`Compiling ${request.top} with ${own.length} of the mutants`);
    const netlist = await plantFaults(elaborated[index], own);
    await compileNetlist(request, netlist);
    const design = designKey(request);
    const hunt = new Hunt<Job>(async (plain, mutant, cpuLimit) => {
      const job = target.withMutant(plain, { design, netlist, ...mutant });
      const result = await pool.runJob(trialKind, { module: target.module, job, cpuLimit });
      return result as typeof result & TimedResult;
    });
    let passed = 0;
    await forEach(tests, jobs, async (test) => {
      await hunt.addTest(test);
      listener.onBaseline(++passed, tests.length);
    });
    hunts[index] = hunt;
  }

  await forEach(drawn, jobs, async (mutant) => {
    const { id, design, site } = mutant;
    const { file, line } = site;
    const source = readFileSync(join(sourceDir, file), 'utf8').split('\n')[line - 1].trim();
    const mutation = describeMutant(netlists[design], mutant);
    const { parameters } = designs[design];
    const verdict = await hunts[design].find(id, file);
    listener.onResult({ id, file, line, source, mutation, parameters, ...verdict });
  });
}
