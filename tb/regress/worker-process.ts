// The parent's end of one worker.
import { type ChildProcess, fork } from 'node:child_process';
import type { Socket } from 'node:net';
import { extname } from 'node:path';
import { signalGroup } from '../base/signal-group.js';
import { UsageError } from '../base/usage-error.js';
import type { FromWorker, Replies, Request, ToWorker } from './worker-messages.js';

/** The worker crashed, was killed or hung, and is gone. */
export class WorkerLost extends Error {}

export interface Watch {
  /** Seconds without a sign of progress after which a worker is killed; 0 for never. */
  readonly hangTimeout: number;
  readonly onStep?: (message: string) => void;
  /** A worker that writes waves gets longer to heed a stop, since to kill it would spoil them. */
  readonly waves?: boolean;
}

interface Pending extends Watch {
  resolve(reply: never): void;
  reject(error: Error): void;
}

/** Silence is counted in ticks, so that time in which this process stood still does not count. */
const TICK_MS = 100;
const TICKS_TO_HEED_STOP = 5;
const TICKS_TO_HEED_STOP_WITH_WAVES = 50;
const TICKS_TO_CLOSE_WAVES = 100;

const living = new Set<WorkerProcess>();

/** This code runs from its source or from dist/. */
export function moduleUrl(name: string): URL {
  return new URL(`./${name}${extname(import.meta.url)}`, import.meta.url);
}

export class WorkerProcess {
  /** Resolves once the process and all that it started are gone. */
  private readonly ended: Promise<void>;
  private readonly child: ChildProcess;
  private pending: Pending | undefined = undefined;
  private ticker: NodeJS.Timeout | undefined = undefined;
  private ticksLeft = Infinity;
  private isStopping = false;
  private causeOfDeath: string | undefined = undefined;

  /** It loads `module` at once, and does not keep this process alive while it is idle. */
  constructor(module: string) {
    // In a group of its own, it and its compilers end together, and only this process hears Ctrl-C.
    this.child = fork(moduleUrl('worker'), [module], {
      detached: true,
      stdio: ['ignore', 'inherit', 'inherit', 'ipc', 'pipe'],
    });
    living.add(this);
    this.child.on('message', (message: FromWorker) => this.onMessage(message));
    this.ended = new Promise<string>((resolve) => {
      this.child.on('error', (error) => resolve(`did not start: ${error.message}`));
      this.child.on('exit', (status, signal) =>
        resolve(signal ? `was killed by ${signal}` : `exited with status ${status}`),
      );
    }).then((cause) => this.cleanUp(cause));
    this.child.unref();
    this.child.channel?.unref();
    this.lifeline?.unref();
  }

  static signalAll(signal: NodeJS.Signals): void {
    for (const worker of living) worker.child.kill(signal);
  }

  get isAlive(): boolean {
    return living.has(this);
  }

  ask<Action extends Request['action']>(
    request: Request & { readonly action: Action },
    watch: Watch,
  ): Promise<Replies[Action]> {
    return new Promise((resolve, reject) => {
      this.pending = { ...watch, resolve, reject };
      this.send(request);
      this.resetHangTimer();
    });
  }

  stop(): Promise<void> {
    if (this.isAlive && !this.isStopping) {
      this.isStopping = true;
      this.send('stop');
      this.killAfter(this.pending?.waves ? TICKS_TO_HEED_STOP_WITH_WAVES : TICKS_TO_HEED_STOP);
    }
    return this.ended;
  }

  private get lifeline(): Socket | undefined {
    return this.child.stdio?.[4] as Socket | undefined;
  }

  /** If the worker has died, its exit tells more than the failed write. */
  private send(message: ToWorker): void {
    this.child.send?.(message, () => {});
  }

  private onMessage(message: FromWorker): void {
    if (message.type === 'stopping' && this.isStopping) this.killAfter(TICKS_TO_CLOSE_WAVES);
    if (!this.pending || this.isStopping || this.causeOfDeath) return;
    this.resetHangTimer();
    if (message.type === 'step') this.pending.onStep?.(message.message);
    else if (message.type === 'crash') this.kill(`crashed: ${message.message}`);
    else if (message.type === 'refusal') this.settle()?.reject(new UsageError(message.message));
    else if (message.type === 'reply') this.settle()?.resolve(message.reply as never);
  }

  private resetHangTimer(): void {
    this.killAfter(((this.pending?.hangTimeout || Infinity) * 1000) / TICK_MS);
  }

  private killAfter(ticks: number): void {
    this.ticksLeft = ticks;
    this.ticker ??= setInterval(() => {
      if (--this.ticksLeft >= 0) return;
      this.kill(`hung: it made no progress for ${this.pending?.hangTimeout} s (--hang-timeout)`);
    }, TICK_MS);
  }

  private settle(): Pending | undefined {
    const { pending } = this;
    clearInterval(this.ticker);
    this.ticker = undefined;
    this.pending = undefined;
    return pending;
  }

  private kill(cause: string): void {
    this.causeOfDeath ??= cause;
    signalGroup(this.child, 'SIGKILL');
  }

  private cleanUp(cause: string): void {
    living.delete(this);
    this.kill(cause);
    this.lifeline?.destroy();
    this.settle()?.reject(new WorkerLost(`The worker process ${this.causeOfDeath}`));
  }
}
