import { quote } from '../../../model/can/usage-error.js';
import { plural } from '../../base/text.js';
import type { InputHead } from '../input.js';
import { headText } from '../text-lines.js';
import {
  type CellTime,
  type Column,
  cellsOf,
  isRow,
  type Layout,
  LEVEL,
  layoutOf,
  timeOfCell,
} from './saleae-layout.js';
import { TextParser } from './text-parser.js';
import { type CaptureFormat, MAX_CAPTURE_TIME, TOO_LATE, type Value } from './types.js';

const MAX_TITLE_LINES = 100;
/** Any other heading counts only if a row follows, since it may be a title above another format. */
const SALEAE_HEADING = /^\W*(?:time\s*\[s\]|sample\W+channel)/i;
/** The most channels that a Logic has. */
const WORD_BITS = 16;
const WORD_DIGITS: Record<number, RegExp> = {
  2: /^(?:0b)?([01 ]{1,40})$/i,
  10: /^(\d{1,9})$/,
  16: /^(?:0x)?([\da-f]{1,8})$/i,
};

export const EXPORT_ADVICE = 'export the digital channels as CSV';

interface Watched {
  readonly column: Column;
  readonly bit: number;
}

/** A row's fault. */
type Cause = string;

class CsvParser extends TextParser {
  private readonly firstLine = firstLineOf(this.file);
  private layout: Layout | undefined;
  private watched: readonly Watched[] = [];
  private origin: CellTime | undefined;
  private time = 0;

  protected acceptLine(line: string): void {
    if (!this.layout) {
      this.layout = line === this.firstLine ? layoutOf(line) : undefined;
      if (this.layout) this.declare(this.layout);
      if (!this.layout || this.layout.hasHeader) return;
    }
    const cells = cellsOf(line, this.layout.delimiter);
    const cause = cells.length === 0 ? undefined : this.acceptRow(cells, this.layout);
    if (cause === undefined) return;
    const endsInTime = this.watched[0].column.timeIndex === cells.length - 1;
    if (this.isUnfinished && (endsInTime || cells.length < this.layout.cellCount)) this.warnOfCut();
    else this.invalid(cause);
  }

  protected finish(): void {
    if (!this.origin) this.refuse('there are no rows of values');
  }

  private declare({ columns, refusal }: Layout): void {
    if (refusal) this.refuse(refusal);
    const signals = columns.flatMap(({ name, radix }, index) => {
      if (!radix) return [{ path: name, net: `${index}:0`, width: 1 }];
      return Array.from({ length: WORD_BITS }, (_, bit) => {
        return { path: `Channel ${bit}`, net: `${index}:${bit}`, width: 1 };
      });
    });
    this.watched = this.sink.declare(signals).map(({ net }) => {
      const [index, bit] = net.split(':').map(Number);
      return { column: columns[index], bit };
    });
  }

  private acceptRow(cells: string[], layout: Layout): Cause | undefined {
    const { cellCount, delimiter, hasOneTime } = layout;
    const [{ column: first }] = this.watched;
    const at = first.timeIndex;
    // A decimal comma without quotes has split the time in two.
    if (cells.length === cellCount + 1 && delimiter === ',' && /^-?\d+$/.test(cells[at])) {
      cells.splice(at, 2, `${cells[at]}.${cells[at + 1]}`);
    }
    if (cells.length > cellCount || (hasOneTime && cells.length < cellCount)) {
      return `the row has ${plural(cells.length, 'cell')}, not ${cellCount}`;
    }
    if (!this.origin && this.watched.every(({ column }) => isAnalog(cells[column.index]))) {
      this.refuse(`analog values are not supported: ${EXPORT_ADVICE}`);
    }
    // A channel with times of its own is blank once it has no more changes.
    const isBlank = ({ timeIndex }: Column) => !hasOneTime && !cells[timeIndex];
    const values: (Value | undefined)[] = [];
    for (const { column, bit } of this.watched) {
      const cell = cells[column.index] ?? '';
      const value = valueOfCell(cell, column.radix, bit);
      // Among all channels, some may be analog.
      const isNeeded = this.watched.length === 1 && !isBlank(column);
      if (value === undefined && isNeeded) return `${column.name} is ${quote(cell)}, not 0 or 1`;
      values.push(value);
    }
    const cause = isBlank(first) ? undefined : this.setTime(cells[at], layout);
    if (cause !== undefined) return cause;
    for (const [wire, value] of values.entries()) {
      if (value !== undefined) this.sink.set(wire, value);
    }
    return undefined;
  }

  private setTime(cell: string, { picosecondsPerUnit }: Layout): Cause | undefined {
    const parts = timeOfCell(cell);
    if (!parts || !Number.isFinite(parts[1])) return `${quote(cell)} is not a time`;
    this.origin ??= parts;
    const [whole, fraction] = [parts[0] - this.origin[0], parts[1] - this.origin[1]];
    const time = Math.round(whole * picosecondsPerUnit + fraction * picosecondsPerUnit);
    if (time < this.time) return `time goes backwards at ${cell}`;
    if (!(time <= MAX_CAPTURE_TIME)) return `${cell} ${TOO_LATE}`;
    this.time = time;
    this.sink.at(time);
    return undefined;
  }
}

function isAnalog(cell: string): boolean {
  return /^-?\d+[.,]\d/.test(cell) && !LEVEL.test(cell);
}

/** Logic 2 writes X where it has no data. */
function valueOfCell(cell: string, radix: number | undefined, bit: number): Value | undefined {
  if (radix) {
    const digits = WORD_DIGITS[radix].exec(cell)?.[1].replaceAll(' ', '');
    return digits ? (((Number.parseInt(digits, radix) >> bit) & 1) as Value) : undefined;
  }
  if (LEVEL.test(cell)) return Number(cell[0]) as Value;
  return cell === 'X' || cell === 'x' ? 'unknown' : undefined;
}

/** The header or, without one, the first row. Anything above it is a title. */
function firstLineOf(start: InputHead): string | undefined {
  const lines = headText(start)
    .split('\n')
    .filter((line) => /\w/.test(line));
  return lines.slice(0, MAX_TITLE_LINES).find((line, at) => {
    const layout = layoutOf(line);
    if (!layout) return false;
    const next = lines[at + 1] ?? '';
    if (!layout.hasHeader) return layoutOf(next)?.hasHeader === false;
    return SALEAE_HEADING.test(line) || isRow(next, layout);
  });
}

export const SALEAE_CSV: CaptureFormat = {
  name: 'Saleae digital CSV',
  matches: (start) => firstLineOf(start) !== undefined,
  scan: (file, sink, options) => new CsvParser(file, sink, options).scan(),
};
