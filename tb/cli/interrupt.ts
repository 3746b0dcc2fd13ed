import { WorkerProcess } from '../regress/worker-process.js';

export const INTERRUPTED_STATUS = 130;

/** Ctrl-C and SIGTERM abort the signal instead of ending the process, however often they come. */
export async function withInterrupt(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const controller = new AbortController();
  const interrupt = (): void => controller.abort(new Error('Interrupted'));
  // The terminal does not reach the workers, so Ctrl-Z is passed on.
  const suspend = (): void => {
    WorkerProcess.signalAll('SIGSTOP');
    process.kill(process.pid, 'SIGSTOP');
    WorkerProcess.signalAll('SIGCONT');
  };
  // They stay until the process ends: npx repeats the signal, and must not change the status.
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt).on('SIGTSTP', suspend);
  try {
    await work(controller.signal);
  } catch (error) {
    if (error !== controller.signal.reason) throw error;
  }
  if (controller.signal.aborted) process.exitCode = INTERRUPTED_STATUS;
}
