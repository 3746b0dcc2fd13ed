// Slurm's own programs. Accounting may be off, so sacct is not among them.
import { spawn } from 'node:child_process';
import { UsageError } from '../../base/usage-error.js';

export interface ArrayJob {
  readonly id: string;
  /** Set if sbatch chose another cluster than the local one. */
  readonly cluster?: string;
}

export interface QueuedTask {
  readonly index: number;
  readonly state: string;
  readonly reason: string;
  readonly script: string;
}

interface Answer {
  readonly stdout: string;
  /** Slurm's own words, if the program failed. */
  readonly complaint?: string;
}

/** Slurm's default for MaxArraySize. */
const USUAL_ARRAY_LIMIT = 1001;
/** A user's settings for the terminal would hide tasks, ask questions, or make sbatch block. */
const MISLEADING_VARIABLES = /^(SQUEUE_|SCANCEL_|SBATCH_WAIT$)/;

/** Aborting `signal` kills the program. Ctrl-C does not, so that sbatch gets to name its job. */
function ask(program: string, args: readonly string[], signal: AbortSignal): Promise<Answer> {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !MISLEADING_VARIABLES.test(name)),
  );
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { env, signal, killSignal: 'SIGKILL', detached: true });
    const output = { stdout: '', stderr: '' };
    child.stdin.end();
    for (const name of ['stdout', 'stderr'] as const) {
      child[name].setEncoding('utf8').on('data', (text) => {
        output[name] += text;
      });
    }
    child.on('error', ({ code, message }: NodeJS.ErrnoException) => {
      for (const stream of [child.stdout, child.stderr]) stream.destroy();
      if (signal.aborted) return reject(signal.reason);
      const problem = code === 'ENOENT' ? 'was not found on PATH' : `does not start: ${message}`;
      reject(new UsageError(`${program} ${problem}; --runner slurm needs Slurm's commands`));
    });
    child.on('close', (status) => {
      const complaint = output.stderr.trim() || `${program} ended with status ${status}`;
      resolve({ stdout: output.stdout, complaint: status === 0 ? undefined : complaint });
    });
  });
}

const clusterOf = ({ cluster }: ArrayJob): string[] => (cluster ? [`--clusters=${cluster}`] : []);

export async function checkCommands(signal: AbortSignal): Promise<void> {
  for (const program of ['sbatch', 'squeue', 'scancel']) await ask(program, ['--version'], signal);
}

/** The most tasks of one array whose indices start at 0. */
export async function arrayLimit(signal: AbortSignal): Promise<number> {
  const { stdout } = await ask('scontrol', ['show', 'config'], signal).catch((error) => {
    // If the guess is wrong, sbatch says so.
    if (error instanceof UsageError) return { stdout: '' };
    throw error;
  });
  const size = /^MaxArraySize\s*=\s*(\d+)/m.exec(stdout)?.[1] ?? USUAL_ARRAY_LIMIT;
  const tasks = /^SchedulerParameters\s*=.*\bmax_array_tasks=(\d+)/im.exec(stdout)?.[1] ?? size;
  return Math.max(1, Math.min(Number(size), Number(tasks)));
}

export async function submit(args: readonly string[], signal: AbortSignal): Promise<ArrayJob> {
  const { stdout, complaint } = await ask('sbatch', ['--parsable', ...args], signal);
  if (complaint) throw new UsageError(`Slurm refused the job array:\n${complaint}`);
  // A site's wrapper may print more.
  const [, id, cluster] = /^(?:Submitted batch job )?(\d+)(?:;(\S+))?\s*$/m.exec(stdout) ?? [];
  if (!id) throw new UsageError(`sbatch did not name a job. ${stdout}`.trim());
  return { id, cluster };
}

/** The tasks that Slurm still knows of, which includes those that ended a short while ago. */
export async function queuedTasks(
  job: ArrayJob,
  signal: AbortSignal,
): Promise<QueuedTask[] | { readonly complaint: string }> {
  const view = ['--noheader', '--all', '--array', '--states=all', '--format=%K|%T|%r|%o'];
  const args = [...view, `--jobs=${job.id}`, ...clusterOf(job)];
  const { stdout, complaint } = await ask('squeue', args, signal);
  if (complaint) return /Invalid job id/i.test(complaint) ? [] : { complaint };
  return [...stdout.matchAll(/^(\d+)\|(\w+)\|([^|\n]*)\|(.*)$/gm)].map(
    ([, index, state, reason, script]) => ({ index: Number(index), state, reason, script }),
  );
}

/** Cancels these tasks, or else all. Gives Slurm's complaint, if it has one. */
export async function cancel(
  job: ArrayJob,
  signal: AbortSignal,
  indices?: readonly number[],
): Promise<string | undefined> {
  const targets = indices?.map((index) => `${job.id}_${index}`) ?? [job.id];
  return (await ask('scancel', [...clusterOf(job), ...targets], signal)).complaint;
}
