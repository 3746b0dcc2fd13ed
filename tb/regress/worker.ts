// A worker process: worker.js [MODULE]. It leads a process group, which holds its compilers too.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { inspect } from 'node:util';
import { isUsageError } from '../base/usage-error.js';
import { handOver, takeOver } from '../compile/cache/handover.js';
import type { JobContext, SuiteKind } from '../project/job-kind.js';
import { makeJitFrugal } from './frugal-jit.js';
import { ResultPacker } from './sample-transport.js';
import type { FromWorker, Replies, Request, ToWorker } from './worker-messages.js';

const BEAT_MS = 200;
/** The parent never writes to this descriptor, so a read ends only when the parent does. */
const LIFELINE = 4;

// A worker that spins or is stopped cannot notice that its parent has died, but a shell can.
// Slurm sends SIGTERM to every process of a task, which the shell must outlast.
const guard = spawn('/bin/sh', ['-c', 'trap "" HUP INT TERM; read _; sleep 1; kill -s KILL 0'], {
  stdio: [LIFELINE, 'ignore', 'ignore'],
});
guard.unref();

const stopping = new AbortController();
const packer = new ResultPacker();
let working: Promise<void> | undefined;
let readProgress: (() => unknown) | undefined;
let lastProgress: unknown;

function send(message: FromWorker): Promise<unknown> {
  return new Promise((resolve) => process.send?.(message, resolve));
}

const context: JobContext = {
  signal: stopping.signal,
  onProgress: (message) => void send({ type: 'step', message }),
  watchProgress(read) {
    readProgress = read;
    lastProgress = undefined;
  },
  onSimulation(sim) {
    context.watchProgress(() => sim.now);
    sim.onEnd(() => {
      readProgress = undefined;
    });
  },
};

/** Between simulations, as in a build, it is enough that the event loop turns. */
function beat(): void {
  const progress = readProgress?.();
  if (!working || (readProgress && progress === lastProgress)) return;
  lastProgress = progress;
  void send({ type: 'alive' });
}

async function replyTo(request: Request): Promise<Replies[keyof Replies]> {
  const { module, action, job, builds, isCrowded } = request;
  if (isCrowded) makeJitFrugal();
  const kind: SuiteKind<unknown> = (await import(module)).default;
  takeOver(builds ?? {});
  if (action === 'run') return packer.pack(await kind.run(job, context));
  return { sourceHash: await kind.build(job, context), builds: handOver() };
}

async function work(request: Request): Promise<void> {
  // With nothing to hold the process, a job that waits in vain shows at once.
  process.channel?.unref();
  const message = await replyTo(request).then(
    (reply): FromWorker => ({ type: 'reply', reply }),
    (error): FromWorker =>
      isUsageError(error) ? { type: 'refusal', message: error.message } : crashOf(error),
  );
  process.channel?.ref();
  working = undefined;
  readProgress = undefined;
  if (!stopping.signal.aborted) void send(message);
}

function crashOf(error: unknown): FromWorker {
  return { type: 'crash', message: inspect(error) };
}

/** Lets the simulation close its waves first. */
async function stop(status: number): Promise<void> {
  if (stopping.signal.aborted) return;
  const closing = readProgress && working;
  void send({ type: 'stopping' });
  stopping.abort(new Error('The run was interrupted'));
  await closing;
  if (!process.connected) {
    process.on('exit', () => process.kill(0, 'SIGKILL'));
  } else if (guard.kill('SIGKILL')) {
    // In a container, nobody else may be there to collect it.
    guard.ref();
    await once(guard, 'exit');
  }
  process.exit(status);
}

process.on('message', (message: ToWorker) => {
  if (message === 'stop') void stop(0);
  else working = work(message);
});
process.on('disconnect', () => stop(0));
for (const signal of ['SIGINT', 'SIGTERM'] as const) {
  process.on(signal, () => stop(128 + constants.signals[signal]));
}
process.on('uncaughtException', (error) => send(crashOf(error)));
process.once('beforeExit', () => {
  void send({ type: 'crash', message: 'it waits for a promise that nothing can settle' });
});
setInterval(beat, BEAT_MS).unref();

// Whatever is wrong with the module shows when a job needs it.
if (process.argv[2]) import(process.argv[2]).catch(() => {});
