import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { unlessAborted } from '../base/abort.js';
import { UsageError } from '../base/usage-error.js';
import type { Handover } from '../compile/cache/handover.js';
import {
  type JobKind,
  type JobResult,
  lostResult,
  type Placed,
  type SuiteKind,
} from '../project/job-kind.js';
import { JobQueue } from './job-queue.js';
import { ResultUnpacker } from './sample-transport.js';
import type { Replies, Request } from './worker-messages.js';
import { type Watch, WorkerLost, WorkerProcess } from './worker-process.js';

export interface PoolOptions extends Watch {
  /** How many run at once. */
  readonly size: number;
  /** Aborting it stops the workers, and makes whatever waits for them reject with its reason. */
  readonly signal?: AbortSignal;
  /** What another pool has built. */
  readonly builds?: Handover;
}

export interface Receiver {
  onResult(position: number, result: JobResult): void;
  /** If it is given, jobs start in their order, and only for as long as it says so. */
  mayGoOn?(): boolean;
}

/** A worker may die in a build through no fault of the build. */
const BUILD_ATTEMPTS = 2;

/** Workers are processes, even a single one, so that a crash or a hang costs only one job. */
export class WorkerPool {
  builds: Handover;
  private readonly workers: (WorkerProcess | undefined)[] = [];
  private readonly informed = new WeakMap<WorkerProcess, Handover>();
  private readonly unpacker = new ResultUnpacker();
  private readonly closing = new AbortController();
  private readonly closed: Promise<void>;
  private readonly isCrowded: boolean;
  private readonly freeLanes: number[];
  private readonly waitingForLane: ((lane: number) => void)[] = [];

  constructor(private readonly options: PoolOptions) {
    const { signal, builds = {} } = options;
    this.builds = builds;
    this.freeLanes = Array.from({ length: options.size }, (_, lane) => lane).reverse();
    this.isCrowded = options.size >= availableParallelism();
    setMaxListeners(0, this.closing.signal);
    this.closed = new Promise((resolve) =>
      this.closing.signal.addEventListener('abort', () => resolve(this.stopWorkers())),
    );
    if (signal?.aborted) this.closing.abort(signal.reason);
    signal?.addEventListener('abort', () => this.closing.abort(signal.reason));
  }

  /** Starts the workers for this many jobs, so that they load while the first one builds. */
  warmUp(module: string, jobs: number): void {
    for (let lane = 0; lane < Math.min(jobs, this.options.size); lane++) this.worker(lane, module);
  }

  /** Gives the hash of the design's sources. All workers then use this build as it is. */
  async build<Job>({ module }: SuiteKind<Job>, job: Job): Promise<string> {
    for (let attempt = 1; ; attempt++) {
      try {
        const { sourceHash, builds } = await this.ask(0, { module, action: 'build', job });
        this.builds = builds;
        return sourceHash;
      } catch (error) {
        if (!(error instanceof WorkerLost)) throw error;
        if (attempt === BUILD_ATTEMPTS) {
          throw new UsageError(`The design could not be built or loaded. ${error.message}`);
        }
      }
    }
  }

  async run<Job>(
    kind: JobKind<Job>,
    jobs: readonly Placed<Job>[],
    { onResult, mayGoOn }: Receiver,
  ): Promise<void> {
    const lanes = Math.min(this.options.size, jobs.length);
    const queue = mayGoOn ? JobQueue.inOrder(kind, jobs) : JobQueue.fastest(kind, jobs, lanes);
    let isAbandoned = false;
    const work = async (lane: number): Promise<void> => {
      for (let batch = queue.take(lane); batch; batch = queue.take(lane)) {
        for (const { position, job } of batch) {
          if (mayGoOn?.() === false) return;
          const result = await this.runOne(lane, kind, job);
          if (isAbandoned) return;
          onResult(position, result);
        }
      }
    };
    try {
      await Promise.all(Array.from({ length: lanes }, (_, lane) => work(lane)));
    } finally {
      isAbandoned = true;
    }
  }

  /** One job on the next free worker. It must not overlap with `run` or `build`. */
  async runJob<Job>(kind: JobKind<Job>, job: Job): Promise<JobResult> {
    const lane =
      this.freeLanes.pop() ?? (await new Promise<number>((take) => this.waitingForLane.push(take)));
    try {
      return await this.runOne(lane, kind, job);
    } finally {
      const next = this.waitingForLane.shift();
      if (next) next(lane);
      else this.freeLanes.push(lane);
    }
  }

  /** Resolves when no worker is left, and their waves are closed. */
  close(): Promise<void> {
    this.closing.abort(new Error('The pool of workers is closed'));
    return this.closed;
  }

  private async stopWorkers(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker?.stop()));
  }

  private async runOne<Job>(lane: number, kind: JobKind<Job>, job: Job): Promise<JobResult> {
    try {
      const packed = await this.ask(lane, { module: kind.module, action: 'run', job });
      const result = this.unpacker.unpack(packed);
      if (!result) throw new Error('A worker sent counts without ever having sent their items');
      return result;
    } catch (error) {
      if (error instanceof WorkerLost) return lostResult(kind, job, error.message);
      throw error;
    }
  }

  private worker(lane: number, module: string): WorkerProcess {
    this.closing.signal.throwIfAborted();
    const present = this.workers[lane];
    const worker = present?.isAlive ? present : new WorkerProcess(module);
    this.workers[lane] = worker;
    return worker;
  }

  private ask<Action extends Request['action']>(
    lane: number,
    request: Request & { readonly action: Action },
  ): Promise<Replies[Action]> {
    const worker = this.worker(lane, request.module);
    const { builds, isCrowded } = this;
    const news = this.informed.get(worker) === builds ? {} : { builds, isCrowded };
    this.informed.set(worker, builds);
    return unlessAborted(worker.ask({ ...request, ...news }, this.options), this.closing.signal);
  }
}
