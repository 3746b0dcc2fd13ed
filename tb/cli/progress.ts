import { createLogUpdate } from 'log-update';

const BAR_WIDTH = 24;
const PLAIN_LINE_INTERVAL_MS = 10_000;

/** A live line on a terminal; elsewhere a plain line now and then. All on standard error. */
export class Progress {
  private readonly live =
    process.stderr.isTTY && process.env.TERM !== 'dumb'
      ? createLogUpdate(process.stderr, { showCursor: true })
      : undefined;
  private shown = '';
  private lastPlainLine = performance.now();

  /** A step of unknown length. */
  step(message: string): void {
    if (this.live) this.show(`${message} ...`);
    else console.error(message);
  }

  update(message: string, fraction?: number): void {
    if (this.live) {
      const filled = Math.round((fraction ?? 0) * BAR_WIDTH);
      const bar = `[${'#'.repeat(filled)}${'-'.repeat(BAR_WIDTH - filled)}] `;
      this.show(fraction === undefined ? message : bar + message);
    } else if (performance.now() - this.lastPlainLine >= PLAIN_LINE_INTERVAL_MS) {
      this.lastPlainLine = performance.now();
      console.error(message);
    }
  }

  /** Prints a result on standard output, clear of the live line. */
  result(line: string): void {
    this.around(() => console.log(line));
  }

  note(line: string): void {
    this.around(() => console.error(line));
  }

  clear(): void {
    if (this.shown !== '') this.live?.clear();
    this.shown = '';
  }

  private show(line: string): void {
    this.shown = line;
    this.live?.(line);
  }

  private around(print: () => void): void {
    const { shown } = this;
    this.clear();
    print();
    if (shown !== '') this.show(shown);
  }
}

export async function withProgress<T>(work: (progress: Progress) => Promise<T>): Promise<T> {
  const progress = new Progress();
  try {
    return await work(progress);
  } finally {
    progress.clear();
  }
}
