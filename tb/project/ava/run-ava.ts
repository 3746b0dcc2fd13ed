// Runs the user's AVA once, and collects what it and its workers report.
import { type ChildProcess, spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { fileError } from '../../base/file-error.js';
import { signalGroup } from '../../base/signal-group.js';
import { UsageError } from '../../base/usage-error.js';
import {
  type AvaEvent,
  EVENTS_FILE,
  FOLDER_VARIABLE,
  OBSERVATIONS_FILE,
  type Observation,
  REQUEST_FILE,
  type RunRequest,
} from './messages.js';

const CONFIG = fileURLToPath(new URL('./run-config.js', import.meta.url));
/** Silence is counted in ticks, so that time in which this process stood still does not count. */
const TICK_MS = 100;
/** Starting AVA and loading the files give no sign of life, and are slow on a busy machine. */
const LEAST_SECONDS_TO_LOAD = 30;
/** Time for a simulation to close its waves. A test that spins never hears the first signal. */
const GRACE_MS = 1000;
const MAX_OUTPUT = 20_000;

export interface RunControl {
  readonly signal: AbortSignal;
  /** Seconds without progress after which the run is ended; 0 for never. */
  readonly hangTimeout: number;
  /** Whether what the tests print goes to standard error. */
  readonly showsOutput?: boolean;
  onProgress(message: string): void;
}

export interface AvaRun {
  readonly events: readonly AvaEvent[];
  readonly observations: readonly Observation[];
  /** AVA's exit status, which is null if it was killed. */
  readonly status: number | null;
  /** The seconds of silence after which it was ended, if it hung. */
  readonly hungFor?: number;
  /** The end of what it printed. */
  readonly output: string;
}

/** Reads the whole lines that another process has added to a file. */
class Tail<Message> {
  readonly messages: Message[] = [];
  private rest = Buffer.alloc(0);

  constructor(readonly file: FileHandle) {}

  async readMore(): Promise<Message[]> {
    const bytes = Buffer.concat([this.rest, await this.file.readFile()]);
    const end = bytes.lastIndexOf('\n') + 1;
    this.rest = bytes.subarray(end);
    const lines = bytes.toString('utf8', 0, end).split('\n').slice(0, -1);
    const added = lines.map((line): Message => JSON.parse(line));
    for (const message of added) this.messages.push(message);
    return added;
  }
}

function start({ ava, files, seed }: RunRequest, folder: string): ChildProcess {
  const { CANBENCH_CACHE: cache } = process.env;
  // In a group of its own, it ends together with its workers and their compilers.
  return spawn(process.execPath, [ava.program, `--config=${CONFIG}`, ...files], {
    cwd: ava.root,
    detached: true,
    env: {
      ...process.env,
      ...(cache && { CANBENCH_CACHE: resolve(cache) }),
      [FOLDER_VARIABLE]: folder,
      SEED: `${seed}`,
      WAVES: '',
      FORCE_COLOR: '0',
      // A snapshot that is missing then fails, where it would be recorded and pass.
      AVA_FORCE_CI: 'ci',
    },
  });
}

async function runIn(folder: string, request: RunRequest, control: RunControl): Promise<AvaRun> {
  const { signal, hangTimeout } = control;
  const events = new Tail<AvaEvent>(await open(join(folder, EVENTS_FILE), 'w+'));
  const observed = new Tail<Observation>(await open(join(folder, OBSERVATIONS_FILE), 'w+'));
  const child = start(request, folder);
  let output = '';
  const keep = (text: string): void => {
    output = (output + text).slice(-MAX_OUTPUT);
  };
  child.stdout?.setEncoding('utf8').on('data', keep);
  child.stderr?.setEncoding('utf8').on('data', (text) => {
    keep(text);
    if (control.showsOutput) process.stderr.write(text);
  });
  // What a test has left running would hold the pipes open.
  child.on('exit', () => signalGroup(child, 'SIGKILL'));
  const ended = new Promise<true>((resolve) => {
    child.on('error', (error) => keep(error.message)).on('close', () => resolve(true));
  });

  let limit = hangTimeout && Math.max(hangTimeout, LEAST_SECONDS_TO_LOAD);
  let [silentTicks, hasEnded, hasHung] = [0, false, false];
  try {
    while (!(hasEnded || hasHung || signal.aborted)) {
      hasEnded = await Promise.race([ended, setTimeout(TICK_MS, false)]);
      const news = await observed.readMore();
      for (const observation of news) {
        if (observation.type === 'step') control.onProgress(observation.message);
        if (observation.type === 'start') limit = hangTimeout;
      }
      silentTicks = news.length + (await events.readMore()).length > 0 ? 0 : silentTicks + 1;
      hasHung = !hasEnded && limit > 0 && silentTicks * TICK_MS > limit * 1000;
    }
  } finally {
    if (!hasEnded) {
      signalGroup(child, 'SIGTERM');
      await Promise.race([ended, setTimeout(GRACE_MS)]);
      signalGroup(child, 'SIGKILL');
      await ended;
    }
    await Promise.all([events.file.close(), observed.file.close()]);
  }
  signal.throwIfAborted();
  return {
    events: events.messages,
    observations: observed.messages,
    status: child.exitCode,
    hungFor: hasHung ? limit : undefined,
    output: output.replace(/^.*Using configuration from .*\n|^.*Experiments are enabled.*\n/gm, ''),
  };
}

/** Lends `work` an empty folder. */
export async function inScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  let folder: string;
  try {
    folder = mkdtempSync(join(tmpdir(), 'canbench-ava-'));
  } catch (cause) {
    throw fileError('write', tmpdir(), cause);
  }
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function observationsOf<Type extends Observation['type']>(run: AvaRun, type: Type) {
  return run.observations.filter(
    (seen): seen is Observation & { type: Type } => seen.type === type,
  );
}

/** Only bad usage, such as a design that does not compile in a test, and an abort reject. */
export async function runAva(request: RunRequest, control: RunControl): Promise<AvaRun> {
  const run = await inScratchFolder((folder) => {
    writeFileSync(join(folder, REQUEST_FILE), JSON.stringify(request));
    return runIn(folder, request, control);
  });
  const [refusal] = observationsOf(run, 'refusal');
  if (refusal) throw new UsageError(refusal.message);
  return run;
}
