// A user's designs and AVA tests, as `canbench mutate` sees them.
import { extname } from 'node:path';
import { groupBy } from '../../base/group-by.js';
import { UsageError } from '../../base/usage-error.js';
import { chooseBackend, findBuild } from '../../compile/backend.js';
import { FindingsSet } from '../../results/project-record.js';
import { parameterList, testTitle } from '../../results/results.js';
import { mutationGoal } from '../goals.js';
import { BaselineFailure, type DesignToMutate, type MutationTarget } from '../mutation.js';
import { designKey } from '../simulate-mutant.js';
import AVA_JOBS, { type AvaJob, type AvaTrialResult } from './jobs.js';
import type { AvaProject } from './open-project.js';

export interface AvaMutationOptions {
  readonly parameterSets: AvaProject['parameterSets'];
  /** The names of the tests that hunt. All tests say which designs there are. */
  readonly tests: ReadonlySet<string>;
  /** The top modules to mutate, if not all. */
  readonly tops?: readonly string[];
}

interface Run {
  readonly job: AvaJob;
  readonly result: AvaTrialResult;
}

/** That of a plain `canbench test`, whose tests are what is being judged. */
const TEST_SEED = 1;

function jobsOf(project: AvaProject, { parameterSets }: AvaMutationOptions): AvaJob[] {
  const common = { seed: TEST_SEED, out: '', waves: false, coverage: false };
  const runs = parameterSets.flatMap((parameters) =>
    project.tests.map(({ name }) => ({ ...common, name, parameters })),
  );
  return project.jobsOf(runs).filter(({ skipReason }) => !skipReason);
}

/** In the order of the parameter sets, and then of the names, so that a new test moves no mutant. */
function simulatedDesigns(runs: readonly Run[]) {
  const bySet = groupBy(runs, ({ job }) => JSON.stringify(job.parameters));
  const uses = [...bySet.values()].flatMap((some) =>
    some
      .flatMap((run) => run.result.designs.map((request) => ({ ...run, request })))
      .map((use) => ({ ...use, name: [use.request.top, ...use.request.settings].join(' ') }))
      .sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name)),
  );
  return [...groupBy(uses, ({ request }) => designKey(request)).values()];
}

function checkTops(known: readonly string[], wanted: readonly string[] = []): void {
  if (known.length === 0) throw new UsageError('No test simulates a design from `compile`');
  const unknown = wanted.find((top) => !known.includes(top));
  if (unknown === undefined) return;
  const names = [...new Set(known)].join(', ');
  throw new UsageError(`No test simulates "${unknown}". The tests simulate: ${names}`);
}

async function findDesigns(runs: readonly Run[], { tests, tops }: AvaMutationOptions) {
  const failed = runs.find(({ job, result }) => result.failure && tests.has(job.name))?.result;
  if (failed) {
    throw new BaselineFailure(
      `${testTitle(failed)} fails without a fault:\n${failed.failure?.message}`,
    );
  }
  const all = simulatedDesigns(runs);
  checkTops(
    all.map(([{ request }]) => request.top),
    tops,
  );
  const designs: DesignToMutate<AvaJob>[] = [];
  for (const uses of all.filter(([{ request }]) => tops?.includes(request.top) ?? true)) {
    const [{ request, job: first }] = uses;
    const { ports } = await findBuild(
      chooseBackend(undefined),
      request,
      { waves: false },
      () => {},
    );
    const jobs = uses
      .filter(({ job, result }) => result.status === 'passed' && tests.has(job.name))
      .map(({ job }) => job);
    const hunters = [...groupBy(jobs, ({ name }) => name)].map(([name, [job]]) => {
      return { name, job, batch: [job.file, ...parameterList(job)].join(' ') };
    });
    designs.push({ request, ports, parameters: first.parameters, tests: hunters });
  }
  return designs;
}

function filesOf(project: AvaProject, runs: readonly Run[]) {
  const findings = new FindingsSet();
  for (const found of [project.findings, ...runs.map(({ result }) => result.findings)]) {
    const changed = findings.add(found);
    if (changed) throw new UsageError(`${changed} has been edited since this run began`);
  }
  return findings.all.files;
}

export function avaMutationTarget(
  project: AvaProject,
  options: AvaMutationOptions,
): MutationTarget<AvaJob> {
  return {
    module: new URL(`./mutation-trial${extname(import.meta.url)}`, import.meta.url).href,
    goal: mutationGoal(project.config.goals ?? {}),
    // A test may compile a design of its own, so only a run on the real RTL shows them all.
    async findDesigns(run) {
      const batches = [...groupBy(jobsOf(project, options), AVA_JOBS.batchOf).values()];
      const runs = batches.map(async (jobs) => {
        const results = (await run(jobs)) as AvaTrialResult[];
        return jobs.map((job, index) => ({ job, result: results[index] }));
      });
      const done = (await Promise.all(runs)).flat();
      const designs = await findDesigns(done, options);
      const isPartial =
        designs.length < simulatedDesigns(done).length || parameterList(project).length > 0;
      const { folder: sourceDir, sourceHash: rtlHash = '' } = project;
      return { designs, sourceDir, rtlHash, files: filesOf(project, done), isPartial };
    },
  };
}
