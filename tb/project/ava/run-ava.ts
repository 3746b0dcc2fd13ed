// Runs the user's AVA, and collects what it and its workers report.
import { type ChildProcess, spawn } from 'node:child_process';
import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inScratchFolder } from '../../base/scratch-folder.js';
import { signalGroup } from '../../base/signal-group.js';
import { UsageError } from '../../base/usage-error.js';
import {
  type AvaEvent,
  END_OF_OUTPUT,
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
const AVAS_NOTICES = /^.*Using configuration from .*\n|^.*Experiments are enabled.*\n/gm;
const MARK = new RegExp(`${END_OF_OUTPUT}\n?`);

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
  private readonly file: number;
  private rest = Buffer.alloc(0);

  constructor(path: string) {
    this.file = openSync(path, 'w+');
  }

  readMore(): Message[] {
    const bytes = Buffer.concat([this.rest, readFileSync(this.file)]);
    const end = bytes.lastIndexOf('\n') + 1;
    this.rest = bytes.subarray(end);
    const lines = bytes.toString('utf8', 0, end).split('\n').slice(0, -1);
    return lines.map((line): Message => JSON.parse(line));
  }

  close(): void {
    closeSync(this.file);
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

/** A running AVA, which reports through files in `folder`. */
export class AvaProcess {
  private readonly events: Tail<AvaEvent>;
  private readonly observed: Tail<Observation>;
  private readonly child: ChildProcess;
  private readonly ended: Promise<void>;
  private hasEnded = false;
  private control: RunControl | undefined;
  private output = '';
  private onMark = (): void => {};
  private wake = (): void => {};

  constructor(request: RunRequest, folder: string) {
    writeFileSync(join(folder, REQUEST_FILE), JSON.stringify(request));
    this.events = new Tail(join(folder, EVENTS_FILE));
    this.observed = new Tail(join(folder, OBSERVATIONS_FILE));
    const child = start(request, folder);
    this.child = child;
    const keep = (text: string): void => {
      this.output = (this.output + text).slice(-MAX_OUTPUT);
    };
    child.stdout?.setEncoding('utf8').on('data', keep);
    child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      const parts = request.isShared ? text.split(MARK) : [text];
      keep(text);
      if (this.control?.showsOutput) process.stderr.write(parts.join(''));
      for (const _ of parts.slice(1)) this.onMark();
    });
    // What a test has left running would hold the pipes open.
    child.on('exit', () => this.kill());
    this.ended = new Promise((resolve) => {
      child.on('error', (error) => keep(error.message));
      child.on('close', () => {
        this.hasEnded = true;
        this.wake();
        resolve();
      });
    });
  }

  get isWatched(): boolean {
    return this.control !== undefined;
  }

  /** Resolves when a shared AVA has printed `END_OF_OUTPUT` so many times more. */
  outputMarks(count: number): Promise<void> {
    let left = count;
    return new Promise((resolve) => (this.onMark = () => --left === 0 && resolve()));
  }

  /** Collects what it reports, until it ends, hangs or `done` resolves. */
  async watch(control: RunControl, done?: Promise<unknown>): Promise<AvaRun> {
    const { signal, hangTimeout } = control;
    const events: AvaEvent[] = [];
    const observations: Observation[] = [];
    let limit = hangTimeout && Math.max(hangTimeout, LEAST_SECONDS_TO_LOAD);
    let [silentTicks, isDone, hasHung] = [0, false, false];
    void done?.then(() => {
      isDone = true;
      this.wake();
    });
    this.control = control;
    do {
      await this.tick();
      const [news, newEvents] = [this.observed.readMore(), this.events.readMore()];
      for (const event of newEvents) events.push(event);
      for (const observation of news) {
        observations.push(observation);
        if (observation.type === 'step') control.onProgress(observation.message);
        if (observation.type === 'start') limit = hangTimeout;
      }
      silentTicks = news.length + newEvents.length > 0 ? 0 : silentTicks + 1;
      hasHung = !this.hasEnded && limit > 0 && silentTicks * TICK_MS > limit * 1000;
    } while (!(this.hasEnded || isDone || hasHung || signal.aborted));
    if (hasHung || signal.aborted) await this.stop();
    this.control = undefined;
    signal.throwIfAborted();
    return {
      events,
      observations,
      status: this.child.exitCode,
      hungFor: hasHung ? limit : undefined,
      output: this.output.replace(AVAS_NOTICES, ''),
    };
  }

  kill(): void {
    signalGroup(this.child, 'SIGKILL');
  }

  async end(): Promise<void> {
    if (!this.hasEnded) this.kill();
    await this.ended;
    this.events.close();
    this.observed.close();
  }

  private tick(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, TICK_MS);
      this.wake = () => resolve(clearTimeout(timer));
    });
  }

  private async stop(): Promise<void> {
    if (this.hasEnded) return;
    signalGroup(this.child, 'SIGTERM');
    const timer = setTimeout(() => this.kill(), GRACE_MS);
    await this.ended;
    clearTimeout(timer);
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
    const ava = new AvaProcess(request, folder);
    return ava.watch(control).finally(() => ava.end());
  });
  const [refusal] = observationsOf(run, 'refusal');
  if (refusal) throw new UsageError(refusal.message);
  return run;
}
