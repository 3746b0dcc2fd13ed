// Takes a planned regression from its builds to its report, here or on a cluster.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { groupBy } from '../base/group-by.js';
import { PACKAGE_ROOT } from '../base/package-root.js';
import { plural } from '../base/text.js';
import { fileListOf } from '../canfd/core-build.js';
import { hashOf } from '../compile/cache/cache.js';
import { expandSources } from '../compile/file-list.js';
import { CoverageDatabase } from '../coverage/index.js';
import type { JobResult, NamedJob, Placed, SuiteKind } from '../project/job-kind.js';
import type { Settings } from '../regress/journal.js';
import { Ledger } from '../regress/ledger.js';
import { deal } from '../regress/shards.js';
import { SlurmRunner } from '../regress/slurm/runner.js';
import { WorkerPool } from '../regress/worker-pool.js';
import { parameterList, type TestResult } from '../results/results.js';
import { withInterrupt } from './interrupt.js';
import { type CoreOptions, coreOf } from './options.js';
import { prepareFolder } from './output-path.js';
import { type Progress, withProgress } from './progress.js';
import { describeResult } from './result-text.js';
import { sbatchArguments } from './slurm-options.js';
import type { SuiteOptions } from './suite.js';
import { reportSuite } from './suite-report.js';

/** Whatever is empty or false counts as not given. */
type GivenSettings = Readonly<Record<string, string | number | boolean | null | undefined>>;

export interface Outcome<Job> {
  /** Those of this shard. */
  readonly jobs: readonly Placed<Job>[];
  readonly results: Map<number, TestResult>;
  readonly pool: WorkerPool;
  readonly progress: Progress;
}

export interface Plan<Job> {
  readonly kind: SuiteKind<Job>;
  /** Those of all shards. */
  readonly jobs: readonly Job[];
  /** What decides the results, beside the options of every suite. */
  readonly settings: GivenSettings;
  readonly rtl?: string;
  readonly coverage?: { readonly rtlDir: string; readonly enforce?: boolean };
  /** May refuse the results of a regression that is neither split nor cut short. */
  checkWhole?(tests: readonly TestResult[]): void;
  /** May replace results before they are reported. */
  afterRuns?(outcome: Outcome<Job>): Promise<void>;
  /** Is called after an interruption too. */
  afterWorkers?(outcome: Outcome<Job>): Promise<void>;
}

/** One fault tends to fail many runs alike. The report has them all. */
const FAILURES_SHOWN_IN_FULL = 5;
const TESTS_NAMED = 3;

export function coreSettings(options: CoreOptions, rtl: string | undefined): GivenSettings {
  const defines = rtl && expandSources([fileListOf(options)]).defines;
  return {
    'The hash of the RTL': rtl,
    'What canfd.f defines': Object.entries(defines || {}).join(' '),
    '--param': parameterList(coreOf(options)).join(' '),
    '--backend': options.backend,
  };
}

function settingsOf(plan: Plan<NamedJob>, { seed, waves }: SuiteOptions): Settings {
  const names = [...new Set(plan.jobs.map(({ name }) => name))];
  const manifest = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'));
  const given = Object.entries({
    'The version of canbench': manifest.version,
    ...plan.settings,
    '--test':
      names.length <= TESTS_NAMED
        ? names.join(', ')
        : `${names.length} tests (${hashOf(names).slice(0, 8)})`,
    '--seed': seed,
    '--waves': waves,
  }).filter(([, value]) => value || value === 0);
  return Object.fromEntries(
    given.map(([name, value]) => [name, value === true ? 'given' : `${value}`]),
  );
}

class Regression<Job extends NamedJob> implements Outcome<Job> {
  readonly jobs: readonly Placed<Job>[];
  readonly pool: WorkerPool;
  /** The same for all shards. */
  private readonly name: string;
  private readonly ledger: Ledger;
  private readonly slurm: SlurmRunner<Job>;
  private clusterState = '';

  constructor(
    private readonly plan: Plan<Job>,
    private readonly options: SuiteOptions,
    readonly progress: Progress,
    private readonly signal: AbortSignal,
  ) {
    const { shard, out, hangTimeout, waves, jobs: size = availableParallelism() } = options;
    const all = plan.jobs.map((job, position) => ({ position, job }));
    this.jobs = shard ? deal(plan.kind, all, shard.count)[shard.index - 1] : all;
    const common = settingsOf(plan, options);
    const settings = { ...common, ...(shard && { '--shard': `${shard.index}/${shard.count}` }) };
    this.name = hashOf(common);
    this.ledger = new Ledger(out, settings, plan.coverage && new CoverageDatabase());
    this.pool = new WorkerPool({
      size,
      hangTimeout,
      waves,
      signal,
      onStep: (step) => progress.step(step),
    });
    this.slurm = new SlurmRunner(
      { ...options, kind: plan.kind, settings, signal, sbatchArguments: sbatchArguments(options) },
      {
        missing: () => (this.mayGoOn() ? this.missing() : []),
        onResult: (position, result) => this.take(position, result),
        onSubmitted: () => this.ledger.begin(),
        onNote: (note) => progress.note(note),
        onState: (state) => {
          this.clusterState = `; ${state}`;
          this.showProgress();
        },
      },
    );
  }

  get results(): Map<number, TestResult> {
    return this.ledger.results;
  }

  async complete(): Promise<void> {
    const { plan, options, ledger, pool, signal } = this;
    try {
      if (options.runner === 'slurm') await this.slurm.checkCommands();
      else pool.warmUp(plan.kind.module, this.jobs.length);
      if (options.resume) await this.resume();
      const failure = await this.work().catch((error: unknown) => error);
      // The workers close their waves while the report is written.
      void pool.close();
      if (failure && !signal.aborted && !ledger.hasBegun) throw failure;
      ledger.begin();
      this.report(signal.aborted ? 'Interrupted' : failure ? 'Stopped by an error' : undefined);
      await pool.close();
      await plan.afterWorkers?.(this);
      if (failure && !signal.aborted) throw failure;
    } finally {
      await pool.close();
    }
  }

  private async resume(): Promise<void> {
    const { ledger, progress, jobs } = this;
    await ledger.resume(this.signal);
    const { path, hasBeenRead, damaged } = ledger.journal;
    if (damaged > 0) progress.note(`Left out ${plural(damaged, 'damaged record')} of ${path}`);
    progress.note(
      hasBeenRead
        ? `Resuming: ${this.results.size} of ${plural(jobs.length, 'run')} done`
        : `Nothing to resume in ${this.options.out}, so all runs start anew`,
    );
    for (const result of this.tests()) if (result.failure) this.print(result, false);
  }

  private async work(): Promise<void> {
    const { plan, options, pool, slurm } = this;
    await this.build();
    await slurm.settleEarlierJobs(options);
    this.showProgress();
    if (options.runner === 'slurm') {
      await slurm.run(pool.builds);
    } else {
      this.ledger.begin();
      await pool.run(plan.kind, this.missing(), {
        onResult: (position, result) => this.take(position, result),
        mayGoOn: options.bail ? () => this.mayGoOn() : undefined,
      });
    }
    await plan.afterRuns?.(this);
  }

  /** One after the other, so that each build has every core and shows its progress. */
  private async build(): Promise<void> {
    const { plan, options, ledger, pool } = this;
    for (const [design, [{ job }]] of groupBy(this.jobs, ({ job }) => plan.kind.designName(job))) {
      if (design === undefined) continue;
      ledger.checkDesign(design, await pool.build(plan.kind, job));
      // A run that bails out may never get to the other designs.
      if (options.bail && options.runner === 'local') break;
    }
  }

  private mayGoOn(): boolean {
    return !this.options.bail || this.ledger.failures === 0;
  }

  private missing(): Placed<Job>[] {
    return this.jobs.filter(({ position }) => !this.results.has(position));
  }

  private tests(): TestResult[] {
    return this.jobs.flatMap(({ position }) => this.results.get(position) ?? []);
  }

  private take(position: number, given: JobResult): void {
    const result = this.ledger.add(position, given);
    if (result) this.print(result, this.ledger.failures <= FAILURES_SHOWN_IN_FULL);
    this.showProgress();
  }

  private print(result: TestResult, inFull: boolean): void {
    if (result.status === 'skipped') return;
    this.progress.result(describeResult(result, inFull, this.options.out));
  }

  private showProgress(): void {
    const [done, all] = [this.results.size, this.jobs.length];
    const counts = `${done} of ${all} runs, ${this.ledger.failures} failed`;
    this.progress.update(counts + this.clusterState, done / (all || 1));
  }

  private report(whyCutShort: string | undefined): void {
    const { plan, options, ledger, jobs, results } = this;
    const { shard, out } = options;
    const tests = this.tests();
    const soFar = `after ${tests.length} of ${plural(jobs.length, 'run')}`;
    const incomplete = whyCutShort ? [`${whyCutShort} ${soFar}; --resume continues`] : [];
    const positions = jobs.map(({ position }) => position).filter((at) => results.has(at));
    const shards = shard && [{ regression: this.name, ...shard, positions }];
    const database = ledger.coverage;
    const coverage = plan.coverage && database && { database, rtlDir: plan.coverage.rtlDir };
    this.progress.clear();
    if (!shard && !whyCutShort) plan.checkWhole?.(tests);
    const run = { tests, rtl: plan.rtl, coverage, incomplete, shards };
    reportSuite(run, out, plan.coverage?.enforce && !whyCutShort);
  }
}

export function runRegression<Job extends NamedJob>(plan: Plan<Job>, options: SuiteOptions) {
  prepareFolder(options.out);
  return withInterrupt((signal) =>
    withProgress((progress) => new Regression(plan, options, progress, signal).complete()),
  );
}
