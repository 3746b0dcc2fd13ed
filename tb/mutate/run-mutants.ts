// A whole mutation run: draw, build, pass without a fault, and hunt.
import { resolve } from 'node:path';
import { forEach } from '../base/for-each.js';
import { groupBy } from '../base/group-by.js';
import { sourceLine } from '../base/source-line.js';
import { UsageError } from '../base/usage-error.js';
import { allJobs } from '../compile/toolchain/run-tool.js';
import type { DesignSurvey, DesignToMutate, MutationTarget } from '../project/mutation.js';
import { compileNetlist, designKey } from '../project/simulate-mutant.js';
import type { WorkerPool } from '../regress/worker-pool.js';
import {
  type LeftOutTest,
  type MutantResult,
  type MutationSummary,
  summariseMutants,
} from '../results/mutants.js';
import { describeMutant } from './describe.js';
import { drawMutants, findConstructs, type Mutant } from './draw.js';
import { elaborate, refuseMemberPorts } from './elaborate.js';
import { BASELINE_CPU_SECONDS, Hunt } from './hunt.js';
import type { Netlist } from './netlist.js';
import { plantFaults } from './plant.js';
import { runTrial } from './trial.js';
import { findYosys, type Yosys } from './yosys.js';

export interface MutationOptions {
  readonly seed: number;
  /** By default the target's, or one for each construct if there are fewer. */
  readonly count?: number;
  readonly only?: readonly number[];
  readonly jobs: number;
  readonly pool: WorkerPool;
  replayCommand(id: number): string;
}

export interface MutationListener {
  onStep(message: string): void;
  onBaseline(passed: number, total: number): void;
  /** Is called once the mutants are drawn, and then with each result. */
  onSummary(summary: MutationSummary, result?: MutantResult): void;
}

const NETLIST_ADVICE =
  '\nThe tests run on a netlist from Yosys. It has no delays, assertions, $display or $finish, ' +
  'has read each $readmem file once, and was made with SYNTHESIS defined. ' +
  'If this test needs more, choose the others with --test.';

function surveyOf<Job>(target: MutationTarget<Job>, pool: WorkerPool, listener: MutationListener) {
  let hasBegun = false;
  return target.findDesigns(async (jobs) => {
    if (!hasBegun) listener.onStep('Running the tests on the RTL');
    hasBegun = true;
    const trial = { module: target.module, jobs, cpuLimit: BASELINE_CPU_SECONDS };
    const outcome = await runTrial(pool, trial);
    if ('lost' in outcome) throw new UsageError(outcome.lost);
    return outcome.results;
  });
}

/** Smaller top modules come first, so that a block with a bench of its own is mutated there. */
async function readDesigns<Job>(yosys: Yosys, survey: DesignSurvey<Job>) {
  const designs = await allJobs(
    survey.designs.map(async (design) => {
      refuseMemberPorts(design);
      return { ...design, netlist: await elaborate(yosys, design.request, survey) };
    }),
  );
  return [...groupBy(designs, ({ request }) => request.top).values()]
    .sort(([a], [b]) => Object.keys(a.netlist.cells).length - Object.keys(b.netlist.cells).length)
    .flat();
}

async function prepareHunt<Job>(
  target: MutationTarget<Job>,
  { request, ports, netlist: original }: DesignToMutate<Job> & { netlist: Netlist },
  { yosys, mutants, pool }: { yosys: Yosys; mutants: readonly Mutant[]; pool: WorkerPool },
): Promise<Hunt<Job>> {
  const netlist = await plantFaults(yosys, original, mutants, request.top, ports);
  await compileNetlist(request, netlist);
  const design = designKey(request);
  return new Hunt<Job>((plain, mutant, cpuLimit) => {
    const jobs = plain.map((job) => ({ ...job, mutant: { design, netlist, ...mutant } }));
    return runTrial(pool, { module: target.module, jobs, cpuLimit });
  }, NETLIST_ADVICE);
}

async function passBaseline<Job>(
  hunts: ReadonlyMap<number, Hunt<Job>>,
  designs: readonly DesignToMutate<Job>[],
  jobs: number,
  listener: MutationListener,
): Promise<LeftOutTest[]> {
  const batches = [...hunts].flatMap(([design, hunt]) =>
    [...groupBy(designs[design].tests, ({ name, batch }) => batch ?? name)].map(
      ([name, tests]) => ({ hunt, name, tests }),
    ),
  );
  const total = batches.reduce((sum, { tests }) => sum + tests.length, 0);
  let passed = 0;
  await forEach(batches, jobs, async ({ hunt, name, tests }) => {
    await hunt.addBatch(name, tests);
    passed += tests.length;
    listener.onBaseline(passed, total);
  });
  const all = [...hunts.values()].flatMap((hunt) => hunt.leftOut);
  const byName = new Map(all.map((test) => [test.name, test]));
  const leftOut = [...byName.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  if ([...hunts.values()].some((hunt) => hunt.hasTests)) return leftOut;
  const reasons = leftOut.map(({ name, reason }) => `\n  ${name}: ${reason}`);
  throw new UsageError(`No selected test can run on these mutants${reasons.join('')}`);
}

export async function runMutants<Job>(
  target: MutationTarget<Job>,
  options: MutationOptions,
  listener: MutationListener,
): Promise<MutationSummary> {
  const { seed, only, jobs, pool } = options;
  const yosys = await findYosys();
  const survey = await surveyOf(target, pool, listener);
  const { sourceDir, rtlHash, files } = survey;
  listener.onStep('Reading the RTL with Yosys');
  const designs = await readDesigns(yosys, survey);
  const netlists = designs.map(({ netlist }) => netlist);
  const constructs = findConstructs(netlists);
  const available = constructs.length;
  if (available === 0) throw new UsageError('The RTL has no logic with a path to an output');
  const count = only
    ? Math.max(...only)
    : (options.count ?? Math.min(target.goal.count, available));
  const drawn = drawMutants(netlists, constructs, seed, count)
    .filter(({ id }) => only?.includes(id) ?? true)
    .map((mutant) => ({
      ...mutant,
      source: sourceLine(resolve(sourceDir, mutant.site.file), mutant.site.line),
    }));

  const results: MutantResult[] = [];
  let leftOut: LeftOutTest[] = [];
  const report = (result?: MutantResult): MutationSummary => {
    if (result) results.push(result);
    const run = { rtlHash, yosys: yosys.version, seed, total: drawn.length };
    const room = survey.isPartial ? { partial: true } : { available };
    const requiredPercent = target.goal.percent;
    const summary = summariseMutants({ ...run, ...room, requiredPercent, leftOut, files }, results);
    listener.onSummary(summary, result);
    return summary;
  };
  let summary = report();

  listener.onStep('Compiling the mutants');
  const prepared = [...groupBy(drawn, ({ design }) => design)].map(async ([index, mutants]) => {
    return [index, await prepareHunt(target, designs[index], { yosys, mutants, pool })] as const;
  });
  const hunts = new Map(await allJobs(prepared));
  leftOut = await passBaseline(hunts, designs, jobs, listener);

  let unfinished = drawn.length;
  await forEach(drawn, jobs, async (mutant) => {
    const { id, design, site, source } = mutant;
    const { file, line } = site;
    const verdict = await (hunts.get(design) as Hunt<Job>).find(id, file);
    // The last result could make the run a pass, so it waits for this check.
    if (--unfinished === 0) {
      for (const hunt of hunts.values()) {
        await forEach(hunt.finders, jobs, (batch) => hunt.confirm(batch));
      }
    }
    const mutation = describeMutant(netlists[design], mutant);
    const facts = { id, file, line, source, mutation, parameters: designs[design].parameters };
    summary = report({ ...facts, ...verdict, replay: options.replayCommand(id) });
  });
  return summary;
}
