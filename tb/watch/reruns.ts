import { setTimeout } from 'node:timers/promises';
import { type AvaCommand, HeldRun } from './held-run.js';
import type { Change } from './sources.js';

export const IDLE_NOTICE = 'Waiting for a change. Enter runs the tests again, and Ctrl-C ends.';

const TEST_FILE = /\.test\.[cm]?[jt]s$/;
/** The next run loads no sooner, unless this one has ended, so as not to delay its first result. */
const HEAD_START_MS = 1000;

/** A held run has listed the test files, and may have read any file but those. */
const isUnread = ({ path, isEdit }: Change): boolean => isEdit && TEST_FILE.test(path);

/** One run of the tests at a time, with the next one held ready behind it. */
export class Reruns {
  private current: HeldRun | undefined;
  private next: HeldRun | undefined;

  constructor(private readonly command: AvaCommand) {}

  /** Stops the run that is going on. Resolves when the new one has ended or is stopped in turn. */
  async start(changes: readonly Change[]): Promise<void> {
    // With no change, the user may know of one in a file that is not watched.
    const isFresh = changes.length > 0 && changes.every(isUnread);
    const held = isFresh && this.next?.isAlive ? this.next : undefined;
    if (held) this.next = undefined;
    void this.stop();
    const run = held ?? new HeldRun(this.command);
    this.current = run;
    run.release();
    await Promise.race([run.ended, setTimeout(HEAD_START_MS, undefined, { ref: false })]);
    if (this.current === run) this.next = new HeldRun(this.command);
    await run.ended;
    if (this.current === run) console.error(IDLE_NOTICE);
  }

  async stop(): Promise<void> {
    const runs = [this.current, this.next];
    this.current = this.next = undefined;
    await Promise.all(runs.map((run) => run?.stop()));
  }
}
