import { quote } from '../../../model/can/usage-error.js';
import { headText } from '../text-lines.js';
import {
  type CellTime,
  type Column,
  cellsOf,
  type Layout,
  layoutOf,
  timeOfCell,
} from './saleae-layout.js';
import { TextParser } from './text-parser.js';
import { type CaptureFormat, MAX_CAPTURE_TIME, TOO_LATE, type Value } from './types.js';

const MAX_TITLE_LINES = 100;
/** The most channels that a Logic has. */
const WORD_BITS = 16;
const WORD_DIGITS: Record<number, RegExp> = {
  2: /^(?:0b)?([01 ]{1,40})$/i,
  10: /^(\d{1,9})$/,
  16: /^(?:0x)?([\da-f]{1,8})$/i,
};
const VOLTS = /^-?\d+[.,]\d/;

export const EXPORT_ADVICE = 'export the digital channels as CSV';

interface Watched {
  readonly column: Column;
  readonly bit: number;
}

/** A row's fault. */
type Cause = string;

class CsvParser extends TextParser {
  private layout: Layout | undefined;
  private watched: readonly Watched[] = [];
  private origin: CellTime | undefined;
  private time = 0;

  protected acceptLine(line: string): void {
    if (!this.layout) {
      this.layout = layoutOf(line);
      if (this.layout) this.declare(this.layout);
      if (!this.layout || this.layout.hasHeader) return;
    }
    const cells = cellsOf(line, this.layout.delimiter);
    const cause = cells.length === 0 ? undefined : this.acceptRow(cells, this.layout);
    if (cause === undefined) return;
    if (this.isUnfinished && cells.length < this.layout.cellCount) this.warnOfCut();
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
    const { cellCount, delimiter, columns } = layout;
    // A decimal comma without quotes has split the time in two.
    if (cells.length === cellCount + 1 && delimiter === ',' && /^-?\d+$/.test(cells[0])) {
      cells.splice(0, 2, `${cells[0]}.${cells[1]}`);
    }
    const hasOneTime = columns.every(({ timeIndex }) => timeIndex === 0);
    if (cells.length > cellCount || (hasOneTime && cells.length < cellCount)) {
      return `the row has ${cells.length} cell${cells.length === 1 ? '' : 's'}, not ${cellCount}`;
    }
    if (!this.origin && this.watched.every(({ column }) => VOLTS.test(cells[column.index]))) {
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
    const [{ column: first }] = this.watched;
    const cause = isBlank(first) ? undefined : this.setTime(cells[first.timeIndex], layout);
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

/** Logic 2 writes X where it has no data. */
function valueOfCell(cell: string, radix: number | undefined, bit: number): Value | undefined {
  if (radix) {
    const digits = WORD_DIGITS[radix].exec(cell)?.[1].replaceAll(' ', '');
    return digits ? (((Number.parseInt(digits, radix) >> bit) & 1) as Value) : undefined;
  }
  if (cell === '0' || cell === '1') return Number(cell) as Value;
  return cell === 'X' || cell === 'x' ? 'unknown' : undefined;
}

export const SALEAE_CSV: CaptureFormat = {
  name: 'Saleae digital CSV',
  matches(start) {
    const lines = headText(start)
      .split('\n')
      .filter((line) => /\w/.test(line));
    const at = lines.slice(0, MAX_TITLE_LINES).findIndex(layoutOf);
    if (at < 0) return false;
    // Anything less than Saleae's own heading may be a title above another format.
    const isRow = layoutOf(lines[at + 1] ?? '')?.hasHeader === false;
    return isRow || /^\W*(?:time\s*\[s\]|sample\W+channel)/i.test(lines[at]);
  },
  scan: (file, sink) => new CsvParser(file, sink).scan(),
};
