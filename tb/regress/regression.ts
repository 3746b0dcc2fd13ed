// Takes a project's tests from their builds to their report, here or on a cluster.
import { availableParallelism } from 'node:os';
import { groupBy } from '../base/group-by.js';
import { plural } from '../base/text.js';
import { isUsageError, UsageError } from '../base/usage-error.js';
import { hashOf } from '../compile/cache/cache.js';
import { CoverageDatabase } from '../coverage/index.js';
import type { JobResult, Placed } from '../project/job-kind.js';
import type { FollowUp, Project, TestRun } from '../project/project.js';
import type { ReportData } from '../project/report-data.js';
import { changedFiles } from '../results/project-record.js';
import { showsNothing, type TestResult } from '../results/results.js';
import type { ShardNumber } from '../results/shards.js';
import { splitJobs } from './job-queue.js';
import { ChangedSettings } from './journal.js';
import { ResultStore } from './result-store.js';
import { settingsOf } from './settings.js';
import { checkCommands } from './slurm/commands.js';
import { type SlurmOptions, SlurmRunner } from './slurm/runner.js';
import { WorkerPool } from './worker-pool.js';
import { writeRun } from './write-run.js';

export interface RegressionOptions extends SlurmOptions {
  readonly seed: number;
  readonly seeds?: number;
  readonly matrix?: boolean;
  readonly waves?: boolean;
  readonly coverage?: boolean;
  readonly enforce?: boolean;
  readonly rerun?: boolean;
  readonly bail?: boolean;
  readonly shard?: ShardNumber;
}

export interface RegressionListener {
  /** A step of unknown length. */
  onStep(message: string): void;
  onNote(note: string): void;
  onProgress(message: string, fraction: number): void;
  /** `failures` counts those so far, and is undefined for a result of an earlier command. */
  onResult(result: TestResult, failures?: number): void;
  onFollowUp(result: TestResult): void;
  /** The report has been written. Coverage is not enforced on a regression that was cut short. */
  onReport(data: ReportData, isEnforced: boolean): void;
}

const MAX_RUNS = 1_000_000;
const MAX_FOLLOW_UPS = 3;

function runsOf(project: Project, names: readonly string[], options: RegressionOptions): TestRun[] {
  const { out, seeds = 1, waves = false, coverage = false } = options;
  const sets = options.matrix ? project.parameterSets : [project.parameters];
  const count = seeds * sets.length * names.length;
  if (count > MAX_RUNS) {
    throw new UsageError(`That makes ${count} runs, and one command takes at most ${MAX_RUNS}`);
  }
  return Array.from({ length: seeds }, (_, index) => options.seed + index).flatMap((seed) =>
    sets.flatMap((parameters) =>
      names.map((name) => ({ name, seed, parameters, out, waves, coverage })),
    ),
  );
}

/** The first failures in the order of the jobs, one of each cause. */
function chooseFollowUps<Job extends TestRun>(
  jobs: readonly Placed<Job>[],
  results: ReadonlyMap<number, TestResult>,
): Placed<FollowUp<Job>>[] {
  const firstOfCause = new Map<string, Placed<FollowUp<Job>>>();
  for (const { position, job } of jobs) {
    const result = results.get(position);
    const cause = result?.failure?.detail?.cause;
    if (!result || cause === undefined || job.waves || firstOfCause.has(cause)) continue;
    firstOfCause.set(cause, { position, job: { job, result } });
  }
  return [...firstOfCause.values()].slice(0, MAX_FOLLOW_UPS);
}

/** The folder `options.out` must have been claimed. */
export class Regression<Job extends TestRun> {
  /** Those of this shard. */
  private readonly jobs: readonly Placed<Job>[];
  /** The same for all shards. */
  private readonly name: string;
  private readonly store: ResultStore;
  private readonly pool: WorkerPool;
  private readonly slurm: SlurmRunner<Job>;
  private clusterState = '';

  constructor(
    private readonly project: Project<Job>,
    testNames: readonly string[],
    private readonly options: RegressionOptions,
    private readonly listener: RegressionListener,
    private readonly signal: AbortSignal,
  ) {
    const { shard, out, hangTimeout, waves, jobs: size = availableParallelism() } = options;
    const { kind, builds } = project;
    const jobs = project.jobsOf(runsOf(project, testNames, options));
    const all = jobs.map((job, position) => ({ position, job }));
    this.jobs = shard ? splitJobs(kind, all, shard.count)[shard.index - 1] : all;

    const common = settingsOf(project, jobs, options);
    const settings = { ...common, ...(shard && { '--shard': `${shard.index}/${shard.count}` }) };
    this.name = hashOf(common);
    // A mistake in the waivers must not show only at the end of a long run.
    if (options.coverage) project.waivers();
    const coverage = options.coverage ? new CoverageDatabase() : undefined;
    const replayOf = (position: number): string => `${project.replayOf(jobs[position])} --coverage`;
    this.store = new ResultStore(out, settings, coverage, replayOf);
    this.store.findings.add(project.findings);

    const { onStep, onNote } = listener;
    this.pool = new WorkerPool({ size, hangTimeout, waves, signal, builds, onStep });
    this.slurm = new SlurmRunner(
      { ...options, kind, settings, signal },
      {
        missing: () => (this.mayGoOn() ? this.missing() : []),
        onResult: (position, result) => this.take(position, result),
        onSubmitted: () => this.store.begin(),
        onNote,
        onState: (state) => {
          this.clusterState = `; ${state}`;
          this.showProgress();
        },
      },
    );
  }

  async run(): Promise<void> {
    const { project, options, store, pool, signal } = this;
    try {
      if (options.runner === 'slurm') await checkCommands(signal);
      else pool.warmUp(project.kind.module, this.jobs.length);
      if (options.resume) await this.resume();
      const failure = await this.work().catch((error: unknown) => error);
      // The workers close their waves while the report is written.
      void pool.close();
      if (failure && !signal.aborted && !store.hasBegun) throw failure;
      store.begin();
      this.report(signal.aborted ? 'Interrupted' : failure ? 'Stopped by an error' : undefined);
      await pool.close();
      await project.afterRuns?.(
        this.jobs.map(({ position, job }) => ({ job, result: store.results.get(position) })),
      );
      if (failure && !signal.aborted) throw failure;
    } finally {
      await pool.close();
    }
  }

  private async resume(): Promise<void> {
    const { project, store, listener, jobs } = this;
    await store.resume(this.signal);
    const { path, hasBeenRead, damaged } = store.journal;
    const changes = changedFiles(project.folder, store.findings.all).map(
      (file) => `${file} has changed`,
    );
    if (changes.length > 0) throw new ChangedSettings(path, changes);
    if (damaged > 0) listener.onNote(`Left out ${plural(damaged, 'damaged record')} of ${path}`);
    listener.onNote(
      hasBeenRead
        ? `Resuming: ${store.results.size} of ${plural(jobs.length, 'run')} done`
        : `Nothing to resume in ${this.options.out}, so all runs start anew`,
    );
    for (const result of this.tests()) if (result.failure) listener.onResult(result);
  }

  private async work(): Promise<void> {
    const { project, options, pool, slurm } = this;
    await this.build();
    await slurm.settleEarlierJobs();
    this.showProgress();
    if (options.runner === 'slurm') {
      await slurm.run(pool.builds);
    } else {
      this.store.begin();
      await pool.run(project.kind, this.missing(), {
        onResult: (position, result) => this.take(position, result),
        mayGoOn: options.bail ? () => this.mayGoOn() : undefined,
      });
    }
    if (options.rerun && !options.bail) await this.followUp();
  }

  /** One after the other, so that each build has every core and shows its progress. */
  private async build(): Promise<void> {
    const { options, store, pool } = this;
    const { kind } = this.project;
    for (const [design, [{ job }]] of groupBy(this.jobs, ({ job }) => kind.designName(job))) {
      if (design === undefined) continue;
      store.checkDesign(design, await pool.build(kind, job));
      // A run that bails out may never get to the other designs.
      if (options.bail && options.runner === 'local') break;
    }
  }

  /** Replaces the results of the first few failures by what a rerun finds. */
  private async followUp(): Promise<void> {
    const { project, store, listener } = this;
    const chosen = chooseFollowUps(this.jobs, store.results);
    if (!project.followUp || chosen.length === 0) return;
    listener.onStep('Rerunning the first failures with waves (--no-rerun leaves this out)');
    try {
      await this.pool.run(project.followUp, chosen, {
        onResult(position, { samples, isLost, ...result }) {
          store.results.set(position, result);
          listener.onFollowUp(result);
        },
      });
    } catch (error) {
      // The results so far are reported even if the design cannot be built with waves.
      if (!isUsageError(error)) throw error;
      listener.onNote(`No rerun: ${error.message}`);
    }
  }

  private mayGoOn(): boolean {
    return !this.options.bail || this.store.failures === 0;
  }

  private missing(): Placed<Job>[] {
    return this.jobs.filter(({ position }) => !this.store.results.has(position));
  }

  private tests(): TestResult[] {
    return this.jobs.flatMap(({ position }) => this.store.results.get(position) ?? []);
  }

  private take(position: number, given: JobResult): void {
    const result = this.store.add(position, given);
    if (result) this.listener.onResult(result, this.store.failures);
    this.showProgress();
  }

  private showProgress(): void {
    const [done, all] = [this.store.results.size, this.jobs.length];
    const counts = `${done} of ${all} runs, ${this.store.failures} failed`;
    this.listener.onProgress(counts + this.clusterState, done / (all || 1));
  }

  private report(whyCutShort: string | undefined): void {
    const { project, options, store, jobs } = this;
    const { shard, out } = options;
    const tests = this.tests();
    if (!shard && !whyCutShort && tests.every(showsNothing)) {
      const reason = tests.length > 0 ? `. ${tests[0].name}: ${tests[0].skipReason}` : '';
      throw new UsageError(`No selected ${project.testNoun} ran${reason}`);
    }
    const soFar = `after ${tests.length} of ${plural(jobs.length, 'run')}`;
    const positions = jobs.map(({ position }) => position).filter((at) => store.results.has(at));
    const run = {
      tests,
      rtl: project.sourceHash,
      coverage: store.coverage,
      findings: store.findings.all,
      incomplete: whyCutShort ? [`${whyCutShort} ${soFar}; --resume continues`] : [],
      shards: shard && [{ regression: this.name, ...shard, positions }],
    };
    const isEnforced = !!options.enforce && !whyCutShort;
    this.listener.onReport(writeRun(out, project, run, isEnforced), isEnforced);
  }
}
