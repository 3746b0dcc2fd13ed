// Follows one job array in the queue.

import { groupBy } from '../../base/group-by.js';
import { UsageError } from '../../base/usage-error.js';
import { type ArrayJob, cancel, type QueuedTask, queuedTasks } from './commands.js';

/** Any other state, also one that a later Slurm brings, may still lead to results. */
const ENDED =
  /^(BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|REVOKED|TIMEOUT)$/;
/**
 * Slurm holds a task that it could not start, until somebody releases it. The reason is then one of
 * these codes, or free text whose wording changes between versions and tells of the hold.
 */
const HELD_BY_SLURM =
  /held|holding|^burst_buffer|^(JobHoldMaxRequeue|DependencyNeverSatisfied|BadConstraints|BurstBufferOperation|Reservation(Deleted|Invalid))$/;
const HELD_STATES = /^(REQUEUE_HOLD|RESV_DEL_HOLD|SPECIAL_EXIT)$/;
const ORDINARY_WAIT = /^(None|Priority|Resources|JobArrayTaskLimit|)$/;
const PATIENCE_MINUTES = 15;

const hasEnded = ({ state }: QueuedTask): boolean => ENDED.test(state);

/** A task that a person holds (JobHeldUser, JobHeldAdmin) is waited for. */
const neverStarts = (task?: QueuedTask): boolean =>
  !!task &&
  (HELD_STATES.test(task.state) || (task.state === 'PENDING' && HELD_BY_SLURM.test(task.reason)));

export class ArrayWatch {
  /** True once no task runs or waits. */
  isOver = false;
  hasAnswered = false;
  /** What was last seen of each task. */
  private readonly tasks = new Map<number, QueuedTask>();
  private readonly notes = new Set<string>();
  private lastAnswer = performance.now();

  constructor(
    readonly job: ArrayJob,
    private readonly onNote: (note: string) => void,
    private readonly isOurs: (task: QueuedTask) => boolean = () => true,
  ) {}

  /** Asks squeue, and gives a few words on what the tasks do. */
  async look(signal: AbortSignal): Promise<string> {
    const answer = await queuedTasks(this.job, signal);
    if ('complaint' in answer) return this.tolerate(answer.complaint);
    this.lastAnswer = performance.now();
    this.hasAnswered = true;
    const tasks = answer.filter(this.isOurs);
    const active = tasks.filter((task) => !hasEnded(task));
    for (const task of tasks) {
      if (!neverStarts(this.tasks.get(task.index))) this.tasks.set(task.index, task);
    }
    const stuck = active.filter(neverStarts).map(({ index }) => index);
    if (stuck.length > 0) await cancel(this.job, signal, stuck);
    for (const { state, reason } of active) {
      if (state === 'PENDING' && !ORDINARY_WAIT.test(reason))
        this.note(`Slurm job ${this.job.id} waits: ${reason}`);
    }
    this.isOver = active.length === 0;
    const counts = [...groupBy(active, ({ state }) => state.toLowerCase())];
    return counts.map(([state, { length }]) => `${length} ${state}`).join(', ') || 'ended';
  }

  /** What went wrong with the task, as far as the queue showed. */
  mishapOf(index: number): string | undefined {
    const task = this.tasks.get(index);
    if (task && neverStarts(task)) return `never started (${task.reason})`;
    // Slurm keeps no record of one task that is cancelled while it waits.
    if (!task || task.state === 'PENDING') return 'left the queue';
    return hasEnded(task) && task.state !== 'COMPLETED' ? `ended as ${task.state}` : undefined;
  }

  /** The tasks go on while the controller restarts. */
  private tolerate(complaint: string): string {
    if (performance.now() - this.lastAnswer > PATIENCE_MINUTES * 60_000) {
      throw new UsageError(`squeue has failed for ${PATIENCE_MINUTES} minutes:\n${complaint}`);
    }
    this.note(`squeue failed, and is asked again: ${complaint}`);
    return 'squeue does not answer';
  }

  private note(note: string): void {
    if (!this.notes.has(note)) this.onNote(note);
    this.notes.add(note);
  }
}
