// The folder of one job array: its script, and each task's orders, journal and log.

import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as v from 'valibot';
import { accessing, orUndefined } from '../../base/file-error.js';
import { amount, readStored, type Stored } from '../../base/json.js';
import { writeWhole } from '../../base/output-path.js';
import { shellCommand } from '../../base/shell-quote.js';
import { Journal, type Settings, settingsSchema } from '../journal.js';
import { moduleUrl } from '../worker-process.js';
import type { ArrayJob } from './commands.js';

const ORDERS_FORMAT_VERSION = 1;

/** All that a task needs to know. */
const ordersSchema = v.object({
  formatVersion: amount,
  module: v.string(),
  settings: settingsSchema,
  builds: v.record(v.string(), v.any()),
  hangTimeout: amount,
  jobs: v.array(v.object({ position: amount, job: v.unknown() })),
});

type Orders = Stored<typeof ordersSchema>;

const arraySchema: v.GenericSchema<ArrayJob> = v.object({
  id: v.pipe(v.string(), v.digits()),
  cluster: v.optional(v.string()),
});

function read<T>(path: string, schema: v.GenericSchema<T>): T {
  return readStored(path, { versions: [ORDERS_FORMAT_VERSION], schema });
}

export const readOrders = (path: string): Orders => read(path, ordersSchema);

const PARENT = 'slurm';
const NAME_START = 'array-';
const SCRIPT = 'canbench.sh';
/** It exists for as long as the array may be in the queue. */
const JOB_FILE = 'job.json';
/** They reach the task even where sbatch exports nothing. */
const OUR_VARIABLES = /^(CANBENCH_\w+|VERILATOR|VERILATOR_ROOT)$/;

export const journalBeside = (orders: string): string => orders.replace(/\.json$/, '.jsonl');

function scriptOf(folder: string, fileWait: number): string {
  const variables = Object.entries(process.env)
    .filter(([name]) => OUR_VARIABLES.test(name))
    .map(([name, value]) => `${shellCommand(['export', `${name}=${value}`])}\n`);
  const node = [process.execPath, ...process.execArgv, fileURLToPath(moduleUrl('slurm/task'))];
  // The script opens its own log, because Slurm gives % and \ in a log's path a meaning.
  return `#!/bin/sh
#SBATCH --job-name=canbench
task=${shellCommand([join(folder, 'task-')])}"$SLURM_ARRAY_TASK_ID"
waited=0
while [ ! -r "$task.json" ] && [ "$waited" -lt ${fileWait} ]; do
  sleep 1
  waited=$((waited + 1))
done
exec >>"$task.log" 2>&1
${shellCommand(['cd', process.cwd()])} || exit
${variables.join('')}exec ${shellCommand(node)} "$task.json"
`;
}

export class Submission {
  readonly script: string;
  /** By the task's index. */
  readonly journals: readonly Journal[];

  private constructor(
    readonly folder: string,
    tasks: number,
    settings: Settings,
  ) {
    this.script = join(folder, SCRIPT);
    this.journals = Array.from(
      { length: tasks },
      (_, index) => new Journal(journalBeside(this.fileOf(index, 'json')), settings),
    );
  }

  static create(
    out: string,
    common: Omit<Orders, 'formatVersion' | 'jobs'>,
    parts: readonly Orders['jobs'][],
    fileWait: number,
  ): Submission {
    const parent = resolve(out, PARENT);
    return accessing('write', parent, () => {
      mkdirSync(parent, { recursive: true });
      const folder = join(parent, NAME_START + randomBytes(6).toString('hex'));
      mkdirSync(folder);
      const submission = new Submission(folder, parts.length, common.settings);
      writeFileSync(submission.script, scriptOf(folder, fileWait));
      for (const [index, jobs] of parts.entries()) {
        const orders: Orders = { formatVersion: ORDERS_FORMAT_VERSION, ...common, jobs };
        writeFileSync(submission.fileOf(index, 'json'), JSON.stringify(orders));
      }
      return submission;
    });
  }

  /** Those that earlier commands have left in a run's folder. */
  static findIn(out: string, settings: Settings): Submission[] {
    const parent = resolve(out, PARENT);
    if (!statSync(parent, { throwIfNoEntry: false })?.isDirectory()) return [];
    return readdirSync(parent)
      .map((name) => join(parent, name))
      .filter(
        (folder) => basename(folder).startsWith(NAME_START) && existsSync(join(folder, SCRIPT)),
      )
      .map((folder) => {
        const tasks = readdirSync(folder).filter((name) => /^task-\d+\.json$/.test(name));
        return new Submission(folder, tasks.length, settings);
      });
  }

  /** The array, unless it is known to have left the queue. */
  get job(): ArrayJob | undefined {
    return orUndefined(() => read(join(this.folder, JOB_FILE), arraySchema));
  }

  set job(job: ArrayJob | undefined) {
    const path = join(this.folder, JOB_FILE);
    if (job) writeWhole(path, JSON.stringify({ formatVersion: ORDERS_FORMAT_VERSION, ...job }));
    else rmSync(path, { force: true });
  }

  /** Slurm may have given the number of an old array to another job since. */
  isScript(path: string): boolean {
    return path.includes(join(basename(this.folder), SCRIPT));
  }

  fileOf(task: number, extension: 'json' | 'log'): string {
    return join(this.folder, `task-${task}.${extension}`);
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
