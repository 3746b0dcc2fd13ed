import { lineBatches } from '../text-lines.js';
import { TrafficError } from '../traffic-error.js';
import type { Rereadable } from './rereadable.js';
import type { CaptureOptions, CaptureSink } from './types.js';

/** What the readers of text formats share: going through lines, and saying where a fault lies. */
export abstract class TextParser {
  /** The line has no line end, so the recorder may have stopped in the middle of it. */
  protected isUnfinished = false;
  private lineNumber = 0;
  private hasWarned = false;

  constructor(
    protected readonly file: Rereadable,
    protected readonly sink: CaptureSink,
    private readonly options: CaptureOptions,
  ) {}

  protected abstract acceptLine(line: string): void;
  protected abstract finish(): void;

  async *scan(): AsyncGenerator<void> {
    const input = await this.file.open();
    for await (const { lines, isUnfinished } of lineBatches(input)) {
      this.isUnfinished = isUnfinished;
      for (const line of lines) {
        this.lineNumber++;
        this.acceptLine(line);
      }
      yield;
    }
    this.finish();
    if (input.isCutOff) this.warnOfCut();
  }

  protected warnOfCut(): void {
    if (!this.hasWarned) this.options.onWarning?.(this.place('the file is cut off here'));
    this.hasWarned = true;
  }

  /** A fault of one line, after which reading can go on. */
  protected invalid(cause: string): void {
    if (!this.options.skipInvalid) this.refuse(cause);
    this.options.onInvalid?.(new TrafficError(this.place(cause)));
  }

  protected refuse(cause: string): never {
    throw new TrafficError(this.place(cause));
  }

  private place(text: string): string {
    return `${this.file.name}:${this.lineNumber}: ${text}`;
  }
}
