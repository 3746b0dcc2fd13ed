import { quote } from '../../../model/can/usage-error.js';
import { headText } from '../text-lines.js';
import { TextParser } from './text-parser.js';
import { type CaptureFormat, MAX_CAPTURE_TIME, TOO_LATE, type Value } from './types.js';
import { VcdHeader } from './vcd-header.js';

const DECLARATION = /(?:^|\s)\$(?:date|version|comment|timescale|scope|var|enddefinitions)\s/i;
/** A comment this long may not end within the head. */
const OPENING_COMMENT = /^\s*\$(?:date|version|comment)\s/i;
/** sigrok-cli prints a session's analog samples among the changes: "A0: -10.0000 V". */
const ANALOG_SAMPLE = /^[^#$].*: -?\d+[.,]\d+ \S?V\b/;
const DUMP_SECTION = /^\$(?:dump(?:vars|all|on|off)|end)$/i;
const TIME = /^#\d{1,30}$/;
/** The most digits that a double is sure to hold, and the "#". */
const LONGEST_EXACT_TIME = 16;
const VECTOR_PREFIXES = 'bBrRsS';

/** An undriven bus is recessive. L, H, U, W and - are VHDL's. */
const VALUES = new Map<string, Value>([
  ...[...'0lL'].map((letter) => [letter, 0] as const),
  ...[...'1hHzZ'].map((letter) => [letter, 1] as const),
  ...[...'xXuUwW-'].map((letter) => [letter, 'unknown'] as const),
]);

const isAnalogSample = (line: string) => line.length < 100 && ANALOG_SAMPLE.test(line);

class VcdParser extends TextParser {
  private readonly header = new VcdHeader((cause) => this.refuse(cause));
  private readonly watched = new Map<string, { wire: number; bit: number }>();
  private picosecondsPerStep = 0;
  private time = 0;
  private origin: { exact: bigint; steps: number } | undefined;
  private inComment = false;
  /** A vector, real or string value, whose code is the next word. */
  private pendingValue: string | undefined;
  private isLastWord = false;

  protected acceptLine(line: string): void {
    if (this.header.isComplete && !this.inComment && isAnalogSample(line)) return;
    const words = line.match(/\S+/g) ?? [];
    for (let at = 0; at < words.length; at++) {
      this.isLastWord = this.isUnfinished && at === words.length - 1;
      if (this.header.isComplete) this.acceptChange(words[at]);
      else this.acceptDeclaration(words[at]);
    }
  }

  protected finish(): void {
    if (!this.header.isComplete) this.refuse('the file ends before $enddefinitions');
    if (this.pendingValue !== undefined || this.inComment) this.warnOfCut();
  }

  private acceptDeclaration(word: string): void {
    const { header } = this;
    header.accept(word);
    if (!header.isComplete) return;
    this.picosecondsPerStep = (header.timescale ?? this.refuse('there is no $timescale')) / 1000;
    for (const [wire, { net, bit }] of this.sink.declare(header.signals).entries()) {
      this.watched.set(net, { wire, bit });
    }
  }

  private acceptChange(word: string): void {
    const first = word[0];
    if (this.inComment) {
      this.inComment = word.toLowerCase() !== '$end';
    } else if (this.pendingValue !== undefined) {
      this.setValue(word, this.pendingValue);
      this.pendingValue = undefined;
    } else if (first === '#') {
      this.setTime(word);
    } else if (first === '$') {
      this.inComment = !DUMP_SECTION.test(word);
    } else if (VECTOR_PREFIXES.includes(first)) {
      this.pendingValue = word.slice(1);
    } else if (VALUES.has(first) && word.length > 1) {
      this.setValue(word.slice(1), first);
    } else if (VALUES.has(first) && this.isLastWord) {
      this.warnOfCut();
    } else {
      this.invalid(`${quote(word)} is neither a time nor a value change`);
    }
  }

  private setTime(word: string): void {
    const time = TIME.test(word) ? Math.round(this.stepsOf(word) * this.picosecondsPerStep) : NaN;
    if (time >= this.time && time <= MAX_CAPTURE_TIME) {
      this.time = time;
      this.sink.at(time);
    } else if (this.isLastWord && (word === '#' || time < this.time)) this.warnOfCut();
    else if (time < this.time) this.invalid(`time goes backwards at ${word}`);
    else if (time > MAX_CAPTURE_TIME) this.invalid(`${word} ${TOO_LATE}`);
    else this.invalid(`${quote(word)} is not a whole number of time steps`);
  }

  /** Analysers may count from long before the recording, beyond what a double holds exactly. */
  private stepsOf(word: string): number {
    const digits = word.slice(1);
    this.origin ??= { exact: BigInt(digits), steps: Number(digits) };
    if (word.length <= LONGEST_EXACT_TIME) return Number(digits) - this.origin.steps;
    return Number(BigInt(digits) - this.origin.exact);
  }

  private setValue(code: string, digits: string): void {
    const target = this.watched.get(code);
    if (!target) return;
    // A short vector value stands for more of its first digit, or for zeros before a 1.
    const digit = digits[digits.length - 1 - target.bit] ?? (digits[0] === '1' ? '0' : digits[0]);
    const value = VALUES.get(digit);
    if (value === undefined) this.invalid(`${quote(digits)} is not a value made of bits`);
    else this.sink.set(target.wire, value);
  }
}

export const VCD: CaptureFormat = {
  name: 'VCD',
  matches(start) {
    const text = headText(start);
    return OPENING_COMMENT.test(text) || (DECLARATION.test(text) && /\s\$end\b/i.test(text));
  },
  scan: (file, sink, options) => new VcdParser(file, sink, options).scan(),
};
