// The jobs of a user's project. AVA takes a second to start, so one run of a file serves all the
// jobs of its tests that have the same seed and parameters.

import { join, relative, resolve } from 'node:path';
import { inScratchFolder } from '../../base/scratch-folder.js';
import { shellCommand } from '../../base/shell-quote.js';
import { UsageError } from '../../base/usage-error.js';
import { hashOf } from '../../compile/cache/cache.js';
import { handOver, takeOver } from '../../compile/cache/handover.js';
import type { Request } from '../../compile/request.js';
import type { Failure, PortHistory } from '../../results/failure.js';
import type { Findings } from '../../results/project-record.js';
import { blankResult } from '../../results/results.js';
import { formatTime } from '../../sim/time.js';
import type { JobContext, JobResult, SuiteKind } from '../job-kind.js';
import type { MutantChoice, TrialResult } from '../mutation.js';
import type { TestRun } from '../project.js';
import { isFailedAssertion } from '../supervisor.js';
import { ErrorWriter } from './error-text.js';
import type { DesignSeen, RunRequest, SimulationSeen } from './messages.js';
import { coverageKey } from './reported-project.js';
import { type AvaRun, observationsOf, type RunControl, runAva } from './run-ava.js';
import { runShared } from './shared-ava.js';
import { testCodeIn } from './source-files.js';
import { type Verdict, Verdicts } from './verdicts.js';

/** What all jobs of a command share. */
export interface JobSettings
  extends Pick<RunRequest, 'ava' | 'observer' | 'folder' | 'stateMachines'> {
  readonly sourceHash: string;
  readonly testsHash: string;
  readonly hangTimeout: number;
  /** Whether tests that fail run once more, to record their ports and to check their replay. */
  readonly rerun: boolean;
  /** Whether one AVA may make many runs. */
  readonly sharesAva: boolean;
  /** What a replay command needs beside the test, the seed and the parameters. */
  readonly replayArguments: readonly string[];
}

export interface AvaJob extends TestRun {
  readonly settings: JobSettings;
  /** From the project's folder. */
  readonly file: string;
  readonly title: string;
  /** The tests that run together with this one, if not all of the file do. */
  readonly titles?: readonly string[];
  /** How many tests the file declared when it was listed. */
  readonly declared: number;
  /** It is known beforehand not to run. */
  readonly skipReason?: string;
  readonly mutant?: MutantChoice;
}

export interface AvaTrialResult extends JobResult, Pick<TrialResult, 'isTimeout' | 'isMutated'> {
  /** What the test simulated. */
  readonly designs: readonly Request[];
}

const LOG_LINES_SHOWN = 10;
/** To read all scripts of a project may take longer than a run in a shared AVA. */
const EDIT_CHECK_MS = 1000;
const WARNING = /^\[[^\]]*\] (WARN|ERROR) /;

/** `--param` reads text that looks like a number, or like `true`, as that unless it is quoted. */
function parameterArguments({ parameters }: TestRun): string[] {
  return Object.entries(parameters).flatMap(([name, value]) => {
    const needsQuotes = typeof value === 'string' && /^([-+]?\d[^']*|true|false|".*")$/.test(value);
    return ['--param', `${name}=${needsQuotes ? `"${value}"` : value}`];
  });
}

/** By default it runs the job's test alone. */
export function replayCommand(job: AvaJob, titles: readonly string[] = [job.title]): string {
  return shellCommand([
    ...['npx', 'canbench', 'test', job.file.replace(/^-/, './-')],
    ...titles.flatMap((title) => ['--test', title]),
    ...['--seed', `${job.seed}`, ...parameterArguments(job), ...job.settings.replayArguments],
    ...['--waves', '--out', 'build/replay'],
  ]);
}

export function findingsOf(folder: string, designs: readonly DesignSeen[]): Findings {
  const files = designs.flatMap((design) => design.files);
  return {
    files: Object.fromEntries(files.map(([path, hash]) => [relative(folder, path), hash])),
    tops: designs.map(({ request }) => request.top),
  };
}

/** The simulation that failed the test, or else the last one before the test failed. */
function failedSimulation({ simulations, failure }: Verdict): SimulationSeen | undefined {
  if (!failure?.isOwn) return undefined;
  const own = simulations.filter(({ index }) => index !== undefined);
  const isCause = ({ failure: error }: SimulationSeen): boolean =>
    error !== undefined &&
    (isFailedAssertion(error) || failure.message.includes(error.message.split('\n')[0]));
  return own.findLast(isCause) ?? own.at(-1);
}

let lastEditCheck = -Infinity;

function checkUnedited({ folder, testsHash }: JobSettings, unlessWithinMs: number): void {
  if (performance.now() - lastEditCheck < unlessWithinMs) return;
  if (hashOf(testCodeIn(folder)) !== testsHash) {
    throw new UsageError('The tests have been edited since this run began');
  }
  lastEditCheck = performance.now();
}

function requestOf(job: AvaJob): RunRequest {
  const { titles, seed, parameters, coverage, mutant } = job;
  const { ava, observer, folder, stateMachines } = job.settings;
  return {
    ...{ ava, observer, folder, stateMachines, titles, seed, parameters, coverage, mutant },
    files: [`./${relative(ava.root, resolve(folder, job.file))}`],
    waves: job.waves ? resolve(job.out, 'waves') : undefined,
    builds: handOver(),
  };
}

function controlOf({ settings }: AvaJob, context: JobContext, showsOutput: boolean): RunControl {
  // The run looks out for hangs itself, since it can tell which test is to blame.
  context.watchProgress(() => performance.now());
  const { signal, onProgress } = context;
  return { signal, onProgress, showsOutput, hangTimeout: settings.hangTimeout };
}

/** One run of a file. */
class FileRun {
  readonly verdicts: Verdicts;
  private readonly writer: ErrorWriter;
  private readonly findings: Findings;

  private constructor(
    private readonly run: AvaRun,
    { settings, file }: AvaJob,
  ) {
    const designs = observationsOf(run, 'design');
    this.writer = new ErrorWriter(
      settings,
      designs.map(({ sourceDir }) => sourceDir),
    );
    this.verdicts = new Verdicts(run, resolve(settings.folder, file), this.writer);
    this.findings = findingsOf(settings.folder, designs);
    for (const { builds } of observationsOf(run, 'builds')) takeOver(builds);
  }

  /** In an AVA of its own. */
  static async of(job: AvaJob, context: JobContext, changes: Partial<RunRequest> = {}) {
    checkUnedited(job.settings, 0);
    const showsOutput = !job.mutant && Object.keys(changes).length === 0;
    const control = controlOf(job, context, showsOutput);
    const result = new FileRun(await runAva({ ...requestOf(job), ...changes }, control), job);
    // Such a test has no job, so its failure would go unreported.
    if (result.verdicts.declared.length > job.declared) {
      throw new UsageError(
        `${job.file} declares more tests with seed ${job.seed} than when it was listed. Its tests must not depend on the seed or the time`,
      );
    }
    return result;
  }

  /** In the AVA that this worker keeps, if all its tests pass there. */
  static shared(job: AvaJob, context: JobContext): Promise<FileRun> {
    checkUnedited(job.settings, EDIT_CHECK_MS);
    return runShared(requestOf(job), controlOf(job, context, true), {
      file: job.file,
      resultOf: (run) => new FileRun(run, job),
      failureOf: (result) => result.firstFailure(job),
      runAlone: () => FileRun.of(job, context),
    });
  }

  private firstFailure({ titles, declared }: AvaJob): string | undefined {
    const { verdicts, run } = this;
    const [failure] = [
      ...(titles ?? verdicts.declared).flatMap((title) => verdicts.of(title).failure ?? []),
      ...observationsOf(run, 'refusal'),
    ];
    if (failure) return failure.message;
    if (run.events.some(({ type }) => type.endsWith('-failed'))) return 'Another test failed';
    return verdicts.declared.length === declared ? undefined : 'It declared other tests';
  }

  /** Those in hooks and while the file loads, whose outcome any of its tests may check. */
  get sharedSimulations(): SimulationSeen[] {
    return observationsOf(this.run, 'simulation').filter(({ index }) => index === undefined);
  }

  /** The file's process hung or was killed. */
  get isLost(): boolean {
    const { hungFor, events } = this.run;
    return (
      hungFor !== undefined || events.some(({ type, signal }) => type === 'worker-failed' && signal)
    );
  }

  /** From outside, as when memory or a Slurm task's time runs out. Another try may do better. */
  private get wasKilled(): boolean {
    return this.run.events.some(({ signal }) => signal === 'SIGKILL' || signal === 'SIGTERM');
  }

  /** `again` is the rerun of the tests that failed. */
  resultOf(job: AvaJob, again?: FileRun): JobResult {
    const verdict = this.verdicts.of(job.title);
    const { status, skipReason, checks, simulations } = verdict;
    const waves = (failedSimulation(verdict) ?? simulations.at(-1))?.waves;
    const lists = observationsOf(this.run, 'items');
    const samples = simulations
      .flatMap((simulation) => (status === 'passed' ? simulation.samples : []))
      .map(({ items, counts }) => {
        return { items: lists[items].items, counts, sourceHash: job.settings.sourceHash };
      });
    const exclusions = Object.assign({}, ...simulations.map((seen) => seen.exclusions));
    const covered = job.coverage && simulations.length > 0 ? [coverageKey(job)] : [];
    return {
      ...blankResult(job, status),
      checks,
      simulatedTime: simulations.reduce((sum, { time }) => sum + time, 0),
      history: simulations.length > 0 ? hashOf(simulations.map(({ state }) => state)) : '',
      failure: this.failureOf(job, verdict, again?.verdicts.of(job.title)),
      isLost: status === 'failed' && !verdict.failure?.isOwn && this.wasKilled,
      skipReason,
      waves: waves && join('waves', waves),
      samples,
      findings: { ...this.findings, exclusions, covered },
    };
  }

  private failureOf(job: AvaJob, verdict: Verdict, again?: Verdict): Failure | undefined {
    const { failure, logs } = verdict;
    if (!failure) return undefined;
    const time = failedSimulation(verdict)?.time;
    const repeated = again && failedSimulation(again);
    const isRepeated = again?.failure?.message === failure.message && repeated?.time === time;
    const isAlone = failure.isOwn && (!again || isRepeated);
    const ports: PortHistory | undefined = isRepeated ? repeated?.ports : undefined;
    const at = time === undefined ? '' : formatTime(time);
    const log = logs.slice(-LOG_LINES_SHOWN).join('\n');
    const lines = [
      at && !failure.message.split('\n')[0].includes(at)
        ? `At ${at}: ${failure.message}`
        : failure.message,
      ...(log ? ['The end of its log:', this.writer.portable(log).replace(/^/gm, '  ')] : []),
      ...(failure.isOwn && !isAlone
        ? ['It did not fail in this way when it ran again without the tests that passed.']
        : []),
    ];
    return {
      message: lines.join('\n'),
      replay: replayCommand(job, isAlone ? undefined : (job.titles ?? [])),
      time,
      detail: { cause: failure.cause, ports },
    };
  }
}

/**
 * Only this run pays for listening to every port. It is made for all failures, and not for the
 * first few, so that shards give the same results as one run.
 */
async function rerunFailures(first: FileRun, job: AvaJob, context: JobContext) {
  const failed = (job.titles ?? first.verdicts.declared)
    .map((title) => ({ title, verdict: first.verdicts.of(title) }))
    .filter(({ verdict }) => verdict.failure?.isOwn);
  if (failed.length === 0) return undefined;
  const places = failed.flatMap(({ title, verdict }) => {
    const seen = failedSimulation(verdict);
    return seen ? [[title, { simulation: seen.index, time: seen.time }]] : [];
  });
  return inScratchFolder((scratch) =>
    FileRun.of(job, context, {
      titles: failed.map(({ title }) => title),
      portsBefore: Object.fromEntries(places),
      waves: job.waves ? scratch : undefined,
    }),
  );
}

function batchOf({ file, seed, parameters }: Pick<AvaJob, 'file' | 'seed' | 'parameters'>): string {
  return JSON.stringify([file, seed, parameters]);
}

/** The latest run, and the tests whose jobs it has served: a job that comes again runs again. */
let latest: { key: string; first: FileRun; again?: FileRun; served: Set<string> } | undefined;

async function run(job: AvaJob, context: JobContext): Promise<JobResult> {
  const { name, title, skipReason, ...shared } = job;
  if (skipReason) return { ...blankResult(job, 'skipped'), skipReason };
  const key = hashOf(shared);
  if (latest?.key !== key || latest.served.has(title)) {
    const first = await (job.settings.sharesAva ? FileRun.shared : FileRun.of)(job, context);
    const again = job.settings.rerun ? await rerunFailures(first, job, context) : undefined;
    latest = { key, first, again, served: new Set() };
  }
  latest.served.add(title);
  const { status, logs } = latest.first.verdicts.of(title);
  for (const line of status === 'passed' ? logs : []) {
    if (WARNING.test(line)) console.error(`${name}, seed ${job.seed}: ${line}`);
  }
  return latest.first.resultOf(job, latest.again);
}

/**
 * For mutation: runs the jobs, which are of one batch, in one AVA. With a fault switched on it stops
 * at the first failure, and the tests that it did not come to are skipped.
 */
export async function runTrial(
  jobs: readonly AvaJob[],
  context: JobContext,
): Promise<AvaTrialResult[]> {
  const failFast = (jobs[0].mutant?.id ?? 0) > 0;
  const titles = jobs.map(({ title }) => title);
  const file = await FileRun.of({ ...jobs[0], titles }, context, { failFast });
  return jobs.map((job) => {
    const verdict = file.verdicts.of(job.title);
    const { isNotRun } = verdict;
    const simulations = [...verdict.simulations, ...file.sharedSimulations];
    return {
      ...(job.skipReason || (failFast && isNotRun)
        ? blankResult(job, 'skipped')
        : file.resultOf(job)),
      designs: simulations.flatMap(({ request }) => request ?? []),
      isMutated: simulations.some(({ isMutated }) => isMutated),
      isLost: file.isLost,
      isTimeout: failedSimulation(verdict)?.failure?.name === 'SimulationTimeout',
    };
  });
}

export default {
  module: import.meta.url,
  run,
  batchOf,
  failed: (job, message) => ({
    ...blankResult(job, 'failed'),
    failure: { message, replay: replayCommand(job, job.titles ?? []) },
  }),
  // Loading the test files has built the designs.
  designName: () => undefined,
  build: async (job) => job.settings.sourceHash,
} satisfies SuiteKind<AvaJob>;
