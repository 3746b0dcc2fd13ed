import type { Level, LevelChange } from '../../model/can/index.js';
import { readLines } from './text-lines.js';
import { TrafficError } from './traffic-error.js';
import { VcdHeader } from './vcd-header.js';

/** Two hours: simulated time counts picoseconds in 53 bits. */
export const MAX_CAPTURE_TIME = 7200e12;
/** Text before the first declaration, past which the file is taken to be something else. */
const MAX_TITLE_LINES = 100;
const DUMP_SECTION = /^\$(?:dump(?:vars|all|on|off)|end)$/i;

class VcdParser {
  changes: LevelChange[] = [];
  private readonly header = new VcdHeader((cause) => this.refuse(cause));
  private lineNumber = 0;
  private isBlank = true;
  private code = '';
  private timescale = 0;
  private time = 0;
  private origin: bigint | undefined;
  private level: Level = 1;
  private inComment = false;
  /** A vector, real or string value, whose code is the next word. */
  private pendingValue: string | undefined;

  constructor(
    private readonly path: string,
    private readonly signal: string | undefined,
  ) {}

  acceptLine(line: string): void {
    this.lineNumber++;
    for (const word of line.match(/\S+/g) ?? []) {
      this.isBlank = false;
      if (this.header.isComplete) this.acceptChange(word);
      else this.acceptDeclaration(word);
    }
    if (!this.header.sawDeclaration && this.lineNumber > MAX_TITLE_LINES) this.refuseAsOther();
  }

  /** Repeats the last level at the last time, so that the recording keeps its length. */
  finish(): void {
    if (this.isBlank) throw new TrafficError(`${this.path} is empty`);
    if (!this.header.sawDeclaration) this.refuseAsOther();
    if (!this.header.isComplete) this.refuse('the file ends before $enddefinitions');
    this.changes.push({ time: this.time, level: this.level });
  }

  private acceptDeclaration(word: string): void {
    this.header.accept(word);
    if (!this.header.isComplete) return;
    this.timescale = this.header.timescale ?? this.refuse('there is no $timescale');
    this.code = this.header.pick(this.signal).code;
  }

  private acceptChange(word: string): void {
    if (this.inComment) {
      this.inComment = word.toLowerCase() !== '$end';
    } else if (this.pendingValue !== undefined) {
      if (word === this.code) this.setLevel(this.pendingValue.slice(-1));
      this.pendingValue = undefined;
    } else if (word[0] === '#') {
      this.setTime(word);
    } else if (word[0] === '$') {
      this.inComment = !DUMP_SECTION.test(word);
    } else if (/^[01xzuwlh-]./i.test(word)) {
      if (word.slice(1) === this.code) this.setLevel(word[0]);
    } else if (/^[brs]./i.test(word)) {
      this.pendingValue = word;
    } else {
      this.refuse(`${quote(word)} is neither a time nor a value change`);
    }
  }

  private setTime(word: string): void {
    if (!/^#\d{1,30}$/.test(word))
      this.refuse(`${quote(word)} is not a whole number of time steps`);
    // Analysers may count from long before the recording, beyond what a double holds exactly.
    const steps = BigInt(word.slice(1));
    this.origin ??= steps;
    const time = Math.round(Number(steps - this.origin) * (this.timescale / 1000));
    if (time < this.time) this.refuse(`time goes backwards at ${word}`);
    if (time > MAX_CAPTURE_TIME) this.refuse(`${word} lies past the limit of two hours`);
    this.time = time;
  }

  /** An undriven or unknown bus is recessive. VHDL's weak 0 is L. */
  private setLevel(value: string): void {
    const level = /[0l]/i.test(value) ? 0 : 1;
    if (level !== this.level) this.changes.push({ time: this.time, level });
    this.level = level;
  }

  private refuseAsOther(): never {
    throw new TrafficError(`${this.path} is not a VCD file: it has no declaration such as $var`);
  }

  private refuse(cause: string): never {
    throw new TrafficError(`${this.path}:${this.lineNumber}: ${cause}`);
  }
}

function quote(word: string): string {
  return JSON.stringify(word.length > 40 ? `${word.slice(0, 40)}...` : word);
}

/**
 * Streams one signal of a VCD as batches of changes. Time counts from the file's first time stamp,
 * and the level is recessive until the first change. All changes before a malformed line are
 * delivered before the error.
 */
export async function* readVcd(path: string, signal?: string): AsyncGenerator<LevelChange[]> {
  const parser = new VcdParser(path, signal);
  try {
    for await (const lines of readLines(path)) {
      for (const line of lines) parser.acceptLine(line);
      if (parser.changes.length > 0) yield parser.changes.splice(0);
    }
    parser.finish();
  } catch (error) {
    if (parser.changes.length > 0) yield parser.changes;
    throw error;
  }
  yield parser.changes;
}
