import type { Frame } from '../../../model/can/index.js';
import { COMMENT, cansendEntry, couldGoOn, wasPadded } from './cansend-notation.js';
import type { Ending, LineParser, TextSyntax } from './text-format.js';
import type { Entry } from './types.js';
import { directionOf, stampOf, Words } from './words.js';

const TIME = /^\(-?\d{1,15}(?:[.,]\d+)?\)$/;
const MAX_TRACKED_IDS = 4096;

/** What `candump` prints between frames, in either of its layouts. */
export function candumpNotice(line: string): Entry | undefined {
  if (!/^(?:dropcount:|\S+: interface down$|read: network is down$)/i.test(line)) return undefined;
  const lost = /dropped\s+(\d+)/i.exec(line)?.[1] ?? 'some';
  const message = /^drop/i.test(line)
    ? `the recorder lost ${lost} frames`
    : 'the interface went down';
  return { kind: 'warning', message };
}

export function isCandumpRemark(line: string): boolean {
  return line === '^C' || COMMENT.test(line);
}

/** A line states no length, so only the lines before it can show that the last one is cut short. */
class Habits {
  private frames = 0;
  private directions = 0;
  private readonly lengths = new Map<number, { length: number; repeats: number }>();

  add(frame: Frame, hasDirection: boolean): void {
    this.frames++;
    if (hasDirection) this.directions++;
    const known = this.lengths.get(frame.id);
    if (known) known.repeats = known.length === frame.data.length ? known.repeats + 1 : -Infinity;
    else if (this.lengths.size < MAX_TRACKED_IDS) {
      this.lengths.set(frame.id, { length: frame.data.length, repeats: 0 });
    }
  }

  judge(frame: Frame): Ending {
    if (this.frames > 0 && this.directions === this.frames) return 'cut';
    const known = this.lengths.get(frame.id);
    if (!known || known.repeats < 1 || frame.remote) return 'doubtful';
    if (known.length === frame.data.length) return 'whole';
    return known.length > frame.data.length ? 'cut' : 'doubtful';
  }
}

class CandumpLogParser implements LineParser {
  private readonly habits = new Habits();
  private latest: Entry | undefined;
  private word = '';

  parse(line: string): Entry | undefined {
    if (line[0] !== '(') {
      const notice = candumpNotice(line);
      if (notice || isCandumpRemark(line)) return notice;
    }
    if (this.latest?.kind === 'frame') {
      this.habits.add(this.latest.frame, this.latest.direction !== undefined);
    }
    this.latest = undefined;
    const words = new Words(line);
    const time = words.take('the time', TIME, 'seconds in parentheses');
    const channel = words.take('the interface', /^[^#]+$/, 'a name such as can0');
    this.word = words.take('the frame');
    const letter = words.takeIf(/^[rt]$/i);
    const direction = letter === undefined ? undefined : directionOf(letter);
    const entry = cansendEntry(this.word, stampOf(time.slice(1, -1)), channel, direction);
    words.end('the frame');
    this.latest = entry;
    return entry;
  }

  ending(entry: Entry | undefined): Ending {
    if (entry?.kind !== 'frame' || entry.direction || !couldGoOn(this.word, entry.frame)) {
      return 'whole';
    }
    return wasPadded(this.word, entry.frame) ? 'cut' : this.habits.judge(entry.frame);
  }
}

/** What `candump -l` and `-L` write. */
export const CANDUMP_LOG: TextSyntax = {
  name: 'candump log',
  isSignature: (line) => /^\(-?[\d.,]+\)\s+\S+\s+[0-9a-f]+#/i.test(line),
  resemblesFrame: (line) =>
    !COMMENT.test(line) &&
    /^\(\d+[.,]\d+(?:\)|\s|$)|^\S*\)\s+\S+\s+\w+#|^(?:\S+\s+){0,2}\d(?:[0-9a-f]{2}|[0-9a-f]{7})#\S*(?:\s+[rt])?$|^dropcount:/i.test(
      line,
    ),
  sampleWords: ['(0.0)', '00000000#', '#00', '_F', 'DROPCOUNT:'],
  parser: () => new CandumpLogParser(),
};
