// Makes many runs in one AVA, since its start takes many times as long as a short test.
// Only a run that passed, and left its process as it found it, counts. Any other is made again in an
// AVA of its own, so that a failure is that of its replay command.

import { rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { makeScratchFolder } from '../../base/scratch-folder.js';
import { type RunRequest, type SharedReply, SOCKET_FILE } from './messages.js';
import { AvaProcess, type AvaRun, observationsOf, type RunControl } from './run-ava.js';

/** After a longer run, the start is too small a part to risk making a run twice. */
const MAX_RUN_MS = 5000;
/** A longer path would be cut short. */
const MAX_SOCKET_PATH = 100;

class SharedAva {
  private readonly folder = makeScratchFolder();
  private readonly server = createServer().unref();
  private readonly process: AvaProcess;
  private readonly socket: Promise<Socket>;
  private isConnected = false;
  private onReply: (reply: SharedReply) => void = () => {};

  constructor(
    first: RunRequest,
    private readonly signal: AbortSignal,
  ) {
    const path = join(this.folder, SOCKET_FILE);
    this.server.on('error', () => {});
    if (Buffer.byteLength(path) <= MAX_SOCKET_PATH) this.server.listen(path);
    this.socket = new Promise((resolve) =>
      this.server.once('connection', (socket) => {
        const lines = createInterface({ input: socket.unref() }).on('error', () => {});
        lines.on('line', (line) => this.onReply(JSON.parse(line)));
        this.isConnected = true;
        resolve(socket);
      }),
    );
    this.process = new AvaProcess({ ...first, titles: undefined, isShared: true }, this.folder);
    signal.addEventListener('abort', this.onAbort);
  }

  /** There is no reply if the process has ended or hung. */
  async run(request: RunRequest, control: RunControl): Promise<[AvaRun, SharedReply?]> {
    let reply: SharedReply | undefined;
    const printed = this.process.outputMarks(2);
    const answered = new Promise((resolve) => {
      this.onReply = (given) => {
        reply = given;
        resolve(given.obstacle ?? printed);
      };
    });
    void this.socket.then((socket) => socket.write(`${JSON.stringify(request)}\n`));
    const run = await this.process.watch(control, answered);
    if (!this.isConnected) return [run, { obstacle: `no socket can be used in ${tmpdir()}` }];
    return reply && run.hungFor === undefined ? [{ ...run, status: 0 }, reply] : [run];
  }

  async close(): Promise<void> {
    this.signal.removeEventListener('abort', this.onAbort);
    await this.process.end();
    this.server.close();
    rmSync(this.folder, { recursive: true, force: true });
  }

  /** Between jobs, the worker exits at once. During one, `watch` lets the waves be closed. */
  private readonly onAbort = (): void => {
    if (this.process.isWatched) return;
    this.process.kill();
    rmSync(this.folder, { recursive: true, force: true });
  };
}

/** What to do with the runs of one job. */
export interface Judge<Result> {
  /** The file, for messages. */
  readonly file: string;
  resultOf(run: AvaRun): Result;
  /** The first thing that went wrong, if anything did. */
  failureOf(result: Result): string | undefined;
  runAlone(): Promise<Result>;
}

let shared: SharedAva | undefined;
const unsharedFiles = new Set<string>();
/** After each shared run in a row that did not count, twice as many runs are made alone. */
let [misses, runsToMakeAlone] = [0, 0];

async function closeShared(): Promise<void> {
  await shared?.close();
  shared = undefined;
}

async function tryShared(request: RunRequest, control: RunControl) {
  shared ??= new SharedAva(request, control.signal);
  return shared.run(request, control).catch(async (error) => {
    await closeShared();
    throw error;
  });
}

/** Makes the run in the AVA that this worker keeps, and alone if that cannot be trusted. */
export async function runShared<Result>(
  request: RunRequest,
  control: RunControl,
  { file, resultOf, failureOf, runAlone }: Judge<Result>,
): Promise<Result> {
  if (unsharedFiles.has(file) || runsToMakeAlone-- > 0) return runAlone();
  const start = shared && performance.now();
  const [run, reply] = await tryShared(request, control);
  if (start && performance.now() - start > MAX_RUN_MS) unsharedFiles.add(file);
  const result = resultOf(run);
  const failure = failureOf(result);
  const counts = reply && !reply.obstacle && failure === undefined;
  if (!counts || reply.isLast) await closeShared();
  misses = counts ? 0 : misses + 1;
  if (counts) return result;

  runsToMakeAlone = 2 ** (misses - 1) - 1;
  if (reply?.obstacle) {
    unsharedFiles.add(file);
    control.onProgress(`${file} needs a new AVA for each seed: ${reply.obstacle}`);
  }
  const alone = await runAlone();
  const hasBegun = !reply?.obstacle || observationsOf(run, 'start').length > 0;
  if (!hasBegun || failure === undefined || failureOf(alone) !== undefined) return alone;

  // A second try must not hide a rare failure. Only one that sharing itself causes is set aside.
  unsharedFiles.add(file);
  const [again] = await tryShared(request, control);
  await closeShared();
  const isDueToSharing = failureOf(resultOf(again)) !== undefined;
  const finding = isDueToSharing
    ? `failed twice in a shared AVA, and counts as passed since it passes alone: ${failure}`
    : 'failed, and passed when it ran again. It depends on more than its seed, or on an earlier run';
  console.error(`warning: ${file}, seed ${request.seed}, ${finding}\nTry --isolate.`);
  return isDueToSharing ? alone : result;
}
