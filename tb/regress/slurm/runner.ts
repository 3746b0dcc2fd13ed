// Runs jobs as Slurm job arrays, until each has a result or has used up its tries.
import { existsSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { abortedAfter } from '../../base/abort.js';
import { plural } from '../../base/text.js';
import { UsageError } from '../../base/usage-error.js';
import type { Handover } from '../../compile/cache/handover.js';
import {
  type JobResult,
  lostResult,
  type NamedJob,
  type Placed,
  type SuiteKind,
} from '../../project/job-kind.js';
import { splitJobs } from '../job-queue.js';
import { ChangedSettings, type Settings } from '../journal.js';
import { ArrayWatch } from './array-watch.js';
import { type ArrayJob, arrayLimit, cancel, submit } from './commands.js';
import { Submission } from './submission.js';

export interface SlurmOptions {
  readonly runner: 'local' | 'slurm';
  readonly out: string;
  readonly resume?: boolean;
  readonly partition?: string;
  readonly account?: string;
  readonly time?: string;
  readonly mem?: string;
  readonly sbatchArg?: readonly string[];
  /** The most tasks of an array, and how many of them may run at once. */
  readonly tasks: number;
  readonly jobs?: number;
  readonly retries: number;
  /** Seconds. */
  readonly fileWait: number;
  readonly hangTimeout: number;
}

interface SlurmSettings<Job> extends SlurmOptions {
  readonly kind: SuiteKind<Job>;
  readonly settings: Settings;
  readonly signal: AbortSignal;
}

export interface SlurmClient<Job> {
  /** The jobs whose results are still wanted. */
  missing(): Placed<Job>[];
  /** A result may come more than once. */
  onResult(position: number, result: JobResult): void;
  onSubmitted(): void;
  onNote(note: string): void;
  onState(state: string): void;
}

/** The controller is asked ever less often, at this share of the time that has passed. */
const POLL = { share: 0.1, shortestMs: 250, longestMs: 15_000 };
const SPARE_LOOKS = 8;
/** After Ctrl-C, an array that is left behind would be worse than a slow end. */
const GRACE_MS = 3000;

function sbatchArguments(options: SlurmOptions): string[] {
  const limits = (['partition', 'account', 'time', 'mem'] as const)
    .filter((name) => options[name] !== undefined)
    .map((name) => `--${name}=${options[name]}`);
  return [...limits, ...(options.sbatchArg ?? [])];
}

export class SlurmRunner<Job extends NamedJob> {
  /** Results of all of them count, however late they show. */
  private readonly submissions: Submission[] = [];
  /** Of the latest array, by position: why a task's worker gave no result. */
  private readonly crashes = new Map<number, string>();

  constructor(
    private readonly options: SlurmSettings<Job>,
    private readonly client: SlurmClient<Job>,
  ) {}

  /** Tasks outlive a command that was killed. Their results are taken over, or they are cancelled. */
  async settleEarlierJobs(): Promise<void> {
    const { out, settings, resume, runner } = this.options;
    for (const submission of Submission.findIn(out, settings)) {
      const { job } = submission;
      const isWanted = resume && (await this.adopt(submission));
      if (job) {
        const watch = new ArrayWatch(job, this.client.onNote, ({ script }) =>
          submission.isScript(script),
        );
        if (isWanted && runner === 'slurm') await this.rejoin(submission, watch);
        else await this.cancelIfActive(submission, watch);
      }
      if (!isWanted) submission.remove();
    }
  }

  async run(builds: Handover): Promise<void> {
    const { client } = this;
    const { kind, retries, signal } = this.options;
    if (client.missing().length === 0) return;
    const limit = await arrayLimit(signal);
    for (let attempt = 1; client.missing().length > 0; attempt++) {
      const missing = client.missing();
      const most = Math.min(missing.length, this.options.tasks, limit);
      const parts = splitJobs(kind, missing, most).filter((part) => part.length > 0);
      const { submission, watch } = await this.submit(parts, builds);
      const capped = parts.length === limit ? ", the most that the cluster's arrays take" : '';
      const again = attempt > 1 ? ` (retry ${attempt - 1} of ${retries})` : '';
      client.onNote(
        `Slurm job ${watch.job.id}: ${plural(missing.length, 'run')} in ${plural(parts.length, 'task')}${capped}${again}`,
      );
      await this.follow(submission, watch);
      await this.awaitLateFiles(parts, watch);
      if (attempt > retries) return this.giveUp(parts, submission, watch);
    }
  }

  /** False if it belongs to another regression. */
  private async adopt(submission: Submission): Promise<boolean> {
    try {
      await this.collectFrom(submission);
    } catch (error) {
      if (error instanceof ChangedSettings) return false;
      throw error;
    }
    this.submissions.push(submission);
    return true;
  }

  private async rejoin(submission: Submission, watch: ArrayWatch): Promise<void> {
    await watch.look(this.options.signal);
    if (watch.isOver) return this.collectFrom(submission);
    this.client.onNote(`Waiting for Slurm job ${watch.job.id}, which an earlier command submitted`);
    await this.follow(submission, watch);
  }

  private async cancelIfActive(submission: Submission, watch: ArrayWatch): Promise<void> {
    const isKnown = await watch.look(this.options.signal).then(
      () => watch.hasAnswered,
      () => false,
    );
    if (!isKnown)
      this.client.onNote(`Slurm job ${watch.job.id} of an earlier command may still run`);
    else if (!watch.isOver) await this.cancel(submission, watch.job);
  }

  private async submit(parts: readonly Placed<Job>[][], builds: Handover) {
    const { kind, settings, out, hangTimeout, fileWait, jobs, signal } = this.options;
    const orders = { module: kind.module, settings, builds, hangTimeout };
    const submission = Submission.create(out, orders, parts, fileWait);
    const array = `--array=0-${parts.length - 1}${jobs ? `%${jobs}` : ''}`;
    const args = ['--output=/dev/null', ...sbatchArguments(this.options), array, submission.script];
    const job = await submit(args, abortedAfter(signal, GRACE_MS)).catch((error) => {
      submission.remove();
      throw error;
    });
    submission.job = job;
    this.submissions.push(submission);
    this.crashes.clear();
    return { submission, watch: new ArrayWatch(job, this.client.onNote) };
  }

  /** Until the array has ended or is no longer needed. Whatever happens, it does not stay in the queue. */
  private async follow(submission: Submission, watch: ArrayWatch): Promise<void> {
    const { client } = this;
    const start = performance.now();
    try {
      client.onSubmitted();
      // Tasks that have delivered all get a moment to end, rather than go down as cancelled.
      for (let spare = SPARE_LOOKS; !watch.isOver && spare > 0; ) {
        const isNeeded = client.missing().length > 0;
        if (!isNeeded) spare--;
        await this.pause(isNeeded ? start : performance.now());
        const state = await watch.look(this.options.signal);
        await this.collect(submission);
        client.onState(`Slurm job ${watch.job.id}: ${state}`);
      }
    } finally {
      if (watch.isOver) submission.job = undefined;
      else await this.cancel(submission, watch.job);
    }
  }

  /** A task that Slurm saw no harm come to has written its results, even if they do not show yet. */
  private async awaitLateFiles(parts: readonly Placed<Job>[][], watch: ArrayWatch): Promise<void> {
    const { client, crashes } = this;
    const expected = new Set(parts.filter((_, task) => !watch.mishapOf(task)).flat());
    const isLate = (job: Placed<Job>): boolean => expected.has(job) && !crashes.has(job.position);
    const start = performance.now();
    while (
      client.missing().some(isLate) &&
      performance.now() - start < this.options.fileWait * 1000
    ) {
      client.onState('waiting for results to show on the shared file system');
      await this.pause(start);
      await this.collect(this.submissions.at(-1));
    }
  }

  private giveUp(parts: readonly Placed<Job>[][], submission: Submission, watch: ArrayWatch): void {
    const { kind, retries, out } = this.options;
    const missing = new Set(this.client.missing());
    for (const [task, part] of parts.entries()) {
      const log = submission.fileOf(task, 'log');
      const trace = existsSync(log)
        ? `Its log: ${log}`
        : `It left no log. Do the nodes share ${out}?`;
      const mishap = `Its Slurm task ${watch.mishapOf(task) ?? 'ended'} without a result`;
      const where = `Tried ${plural(retries + 1, 'time')}, last in Slurm task ${watch.job.id}_${task}. ${trace}`;
      for (const { position, job } of part.filter((placed) => missing.has(placed))) {
        const message = `${this.crashes.get(position) ?? mishap}\n${where}`;
        this.client.onResult(position, lostResult(kind, job, message));
      }
    }
  }

  private async collect(current: Submission | undefined): Promise<void> {
    for (const submission of this.submissions)
      await this.collectFrom(submission, submission === current);
  }

  private async collectFrom({ journals }: Submission, isCurrent = false): Promise<void> {
    for (const journal of journals) {
      for await (const entry of journal.read()) {
        this.options.signal.throwIfAborted();
        if ('refusal' in entry && isCurrent)
          throw new UsageError(`In a Slurm task: ${entry.refusal}`);
        if (!('result' in entry)) continue;
        const { position, result } = entry;
        if (!result.isLost) this.client.onResult(position, result);
        else if (isCurrent) this.crashes.set(position, `${result.failure?.message}`);
      }
    }
  }

  private async cancel(submission: Submission, job: ArrayJob): Promise<void> {
    const complaint = await cancel(job, AbortSignal.timeout(GRACE_MS)).catch(String);
    if (complaint)
      return this.client.onNote(`Run "scancel ${job.id}" yourself; it failed: ${complaint}`);
    submission.job = undefined;
    this.client.onNote(`Cancelled Slurm job ${job.id}`);
  }

  private async pause(start: number): Promise<void> {
    const { signal } = this.options;
    const wanted = (performance.now() - start) * POLL.share;
    const delay = Math.min(Math.max(wanted, POLL.shortestMs), POLL.longestMs);
    await setTimeout(delay, undefined, { signal }).catch(() => signal.throwIfAborted());
  }
}
