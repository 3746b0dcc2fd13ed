import { candumpNotice, isCandumpRemark } from './candump-log.js';
import { column, hexIdColumn, readColumns } from './columns.js';
import { canXl } from './frames.js';
import { Row } from './row.js';
import { describeErrorReport, ERROR_FLAG } from './socketcan-errors.js';
import type { Ending, LineParser, TextSyntax } from './text-format.js';
import type { Entry, Stamp } from './types.js';
import {
  type ByteNotation,
  DIRECTION,
  directionOf,
  HEX_PAIRS,
  MalformedLine,
  SECONDS,
  stampOf,
  Words,
} from './words.js';

const BINARY: ByteNotation = { pattern: /^[01]{8}$/, radix: 2, name: 'eight binary digits' };
const LENGTH = /^(?:\[(?:[0-8]|\d\d|\d{4})\]|\{[0-9a-f]\})$/i;
const DATE_AND_TIME = /^(\S.{0,40}?)[\sT](\d\d?):(\d\d):(\d\d(?:[.,]\d+)?)$/i;
/** What `-e` prints below an error frame, such as `protocol-violation{{form-error}{}}`. */
const ERROR_DETAIL = /^[a-z]+(?:-[a-z]+)*(?:\{.*)?$/i;
const SECONDS_PER_DAY = 86_400;

/** They follow the direction. */
const FLAGS = [
  column('the BRS flag', /^[b-]$/i, 'B or -', (word) => ({ brs: word !== '-' })),
  column('the ESI flag', /^[e-]$/i, 'E or -', (word) => ({ esi: word !== '-' })),
];
const COLUMNS = [
  hexIdColumn(/^(?:[0-9a-f]{3}|[0-9a-f]{8})$/i, '3 or 8 hexadecimal digits', 3),
  column('the length', LENGTH, '[0] to [8], [00] to [64], or {0} to {F}', (word) => {
    const fd = word.length > 3;
    return { fd, size: Number.parseInt(word.slice(1), fd ? 10 : 16) };
  }),
];

/**
 * `-td` and `-tz` both start at 0 and look alike, but only gaps between frames go down as often as
 * they go up.
 */
function holdsGaps(headLines: readonly string[]): boolean {
  const times = headLines.flatMap((line) => {
    const time = /^\((\d{3}[.,]\d+)\)/.exec(line)?.[1];
    return time === undefined ? [] : [Number(time.replace(',', '.'))];
  });
  const stalls = times.filter((time, at) => time <= times[at - 1]).length;
  const isSteady = times.length > 2 && times.slice(1).every((time) => time === times[1]);
  const falls = times.some((time, at) => time < times[at - 1]);
  return times[0] === 0 && (isSteady || (falls && stalls > times.length / 4));
}

class ScreenParser implements LineParser {
  private followsError = false;
  private notation = HEX_PAIRS;
  private hasSeenBinary = false;
  private elapsed = 0;
  private date: { text: string; day: number } | undefined;

  constructor(private readonly timesAreGaps: boolean) {}

  parse(line: string): Entry | undefined {
    const notice = candumpNotice(line);
    if (notice || isCandumpRemark(line)) return notice;
    if (this.followsError && ERROR_DETAIL.test(line)) return undefined;
    const timeEnd = line[0] === '(' ? line.indexOf(')') + 1 : 0;
    if (line[0] === '(' && timeEnd === 0) {
      throw new MalformedLine('the time lacks its ")"', /^\([\d\s:.,/-]*$/.test(line));
    }
    const stamp = timeEnd > 0 ? this.stamp(line.slice(1, timeEnd - 1).trim()) : undefined;
    const entry = this.frame(new Words(line.slice(timeEnd).trimStart()), stamp);
    this.followsError = entry.kind === 'error';
    return entry;
  }

  /** Two digits of a binary byte pass for a hexadecimal one. */
  ending(entry: Entry | undefined): Ending {
    const isStump = entry?.kind === 'frame' && entry.frame.data.length === 1;
    return isStump && this.hasSeenBinary && this.notation !== BINARY ? 'cut' : 'whole';
  }

  private frame(words: Words, stamp: Stamp | undefined): Entry {
    const channel = words.take('the interface');
    const row = new Row(stamp, channel);
    const way = words.takeIf(DIRECTION);
    if (way !== undefined) {
      row.direction = directionOf(way);
      readColumns(FLAGS, words, row);
    }
    if (/^\[\d{4}\]$/.test(words.peek(1))) return canXl(channel);
    readColumns(COLUMNS, words, row);
    if (words.takeIf(/^remote$/i)) {
      words.take('the word after "remote"', /^request$/i, '"request"');
      words.end('"remote request"');
      row.remote = true;
      return row.sizedEntry([]);
    }
    const data = this.payload(words, row.dataLength);
    if (!/^(?:['`]|errorframe$)/i.test(words.peek())) words.end(`the ${data.length} data bytes`);
    if (!(row.id & ERROR_FLAG)) return row.sizedEntry(data);
    return { kind: 'error', error: describeErrorReport(row.id, data), stamp, channel };
  }

  private payload(words: Words, count: number): number[] {
    this.notation = /^[01]{8}/.test(words.peek()) ? BINARY : HEX_PAIRS;
    this.hasSeenBinary ||= this.notation === BINARY;
    const swapped = words.takeIf(/^\w+`/);
    if (swapped === undefined) return words.bytes(count, this.notation);
    return new Words(swapped, /`/).lastBytes(count, this.notation).reverse();
  }

  private stamp(text: string): Stamp {
    if (SECONDS.test(text)) {
      const stamp = stampOf(text);
      if (!this.timesAreGaps) return stamp;
      this.elapsed += Math.round((stamp[0] + stamp[1]) * 1e9);
      return [0, this.elapsed / 1e9];
    }
    const [, date, hours, minutes, seconds] = DATE_AND_TIME.exec(text) ?? [];
    if (date === undefined) {
      throw new MalformedLine('the time is neither seconds nor a date and a time of day');
    }
    const [whole, fraction] = stampOf(seconds);
    const midnight = this.dayOf(date.trim()) * SECONDS_PER_DAY;
    return [midnight + Number(hours) * 3600 + Number(minutes) * 60 + whole, fraction];
  }

  /** A localised date has no certain reading, so a new one counts as the next day. */
  private dayOf(text: string): number {
    if (this.date?.text !== text) {
      const iso = /^\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) : Number.NaN;
      const day = Number.isNaN(iso) ? (this.date?.day ?? 0) + 1 : iso / 1000 / SECONDS_PER_DAY;
      this.date = { text, day };
    }
    return this.date.day;
  }
}

/** What `candump` and `log2long` print, with any of their options. */
export const CANDUMP_SCREEN: TextSyntax = {
  name: 'candump screen output',
  isSignature: (line) =>
    /^(?:\([^)]*\)\s*)?\S+\s+(?:[rt]x\s+\S\s+\S\s+)?(?:[0-9a-f]{3}|[0-9a-f]{8})\s+[[{]\w+[\]}]/i.test(
      line,
    ),
  resemblesFrame: (line) =>
    !isCandumpRemark(line) &&
    (/^\([\d\s:./-]*\d[.,]\d+\)|^dropcount:|\s[0-9a-f]{3,8}\s+\S+\s+remote\s+request$/i.test(
      line,
    ) ||
      /\s[[{]\w{1,4}[\]}]\s+(?:[0-9a-f]{2}\b|[01]{8}|remote\s)|\s[0-9a-f]{3,8}\s+\[00?\]$/i.test(
        line,
      ) ||
      /^\S+\s+(?:[rt]x\s+\S\s+\S\s+)?\d(?:\w{2}|\w{7})\s+(?:[[{]\w{0,4}[\]}]?(?:\s|$)|\S+(?:\s+[0-9a-f]{2})+$)/i.test(
        line,
      )),
  sampleWords: ['00000000', '[0]', '{0}', 'RX', 'TX', 'remote', 'request', 'ERRORFRAME'],
  parser: (headLines) => new ScreenParser(holdsGaps(headLines)),
};
