import { execFile } from 'node:child_process';
import { availableParallelism } from 'node:os';

export interface ToolResult {
  readonly ok: boolean;
  readonly stdout: string;
  /** Standard error, or why the tool did not start. */
  readonly errors: string;
}

export function runTool(
  command: string,
  args: readonly string[],
  cwd?: string,
  env?: NodeJS.ProcessEnv,
): Promise<ToolResult> {
  return new Promise((resolve) => {
    execFile(command, args, { cwd, env, maxBuffer: 1 << 28 }, (error, stdout, stderr) => {
      resolve({ ok: !error, stdout, errors: stderr || error?.message || '' });
    });
  });
}

let freeCores = availableParallelism();
const waiting: (() => void)[] = [];

/** Runs no more jobs at once than there are cores, over all builds of this thread. */
export async function withCore<T>(job: () => Promise<T>): Promise<T> {
  if (freeCores > 0) freeCores--;
  else await new Promise<void>((resolve) => waiting.push(resolve));
  try {
    return await job();
  } finally {
    const next = waiting.shift();
    if (next) next();
    else freeCores++;
  }
}

/** Like `Promise.all`, but a failure waits for the other jobs, whose files it would remove. */
export async function allJobs<T>(jobs: readonly Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(jobs);
  return Promise.all(jobs);
}
