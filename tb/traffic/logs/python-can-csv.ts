import { FRAME_COLUMNS, frameOfRow } from './python-can-row.js';
import type { LineParser, TextSyntax } from './text-format.js';
import type { Entry, Stamp } from './types.js';
import { MalformedLine, SECONDS, stampOf, Words } from './words.js';

const COLUMNS = ['timestamp', ...FRAME_COLUMNS];
const HEADER = /arbitration[_ ]id/i;
/** Python writes a time below 0.0001 with an exponent, and a spreadsheet may write any number so. */
const NUMBER = /^-?\d{1,15}(?:[.,]\d*)?(?:e[+-]?[01]?\d)?$/i;
const FLAG = /^(?:[01](?:[.,]0*)?(?:e\+?0+)?|true|false)$/i;
/** In seconds that is past the year 5000, and in milliseconds it is 1973. */
const MAX_SECONDS = 1e11;
const BASE64 = /^(?:[\w+/]{4}){0,22}(?:[\w+/]{2}==|[\w+/]{3}=)?$/;

/** No cell holds a quote or a blank, but a time in quotes may hold a decimal comma. */
function cellsOf(line: string): string[] {
  const text = line.includes('"')
    ? line.replace(/"([^"]*)"/g, (_, cell) => cell.replace(/^(\d+),/, '$1.'))
    : line;
  const separator = [';', '|', '\t'].find(
    (each) => text.includes(each) && (each !== '\t' || !/,\s*0x/i.test(text)),
  );
  return text.split(separator ?? ',').map((cell) => cell.trim());
}

function numberOf(word: string): number {
  return Number(word.replace(',', '.'));
}

function timeOf(word: string): Stamp {
  if (numberOf(word) > MAX_SECONDS) {
    throw new MalformedLine(`the time is ${word}, but must be in seconds, not a smaller unit`);
  }
  return SECONDS.test(word) ? stampOf(word) : [0, numberOf(word)];
}

class CsvParser implements LineParser {
  /** A file that was appended to has no header. */
  private places = COLUMNS.map((_, index) => index);
  private width = COLUMNS.length;

  parse(line: string): Entry | undefined {
    // A "#" with no blank after it starts a spreadsheet's error value, not a comment.
    if (/^(?:[\s,;|"]*$|#\s|\/\/)/.test(line)) return undefined;
    const cells = cellsOf(line);
    if (HEADER.test(line)) return this.readHeader(cells);
    // A decimal comma without quotes splits the time in two.
    if (cells.length > this.width && /^\d+,\d+,0x/i.test(line))
      cells.splice(0, 2, `${cells[0]}.${cells[1]}`);
    const missing = this.places.findIndex((place) => place >= cells.length);
    const row = this.places
      .slice(0, missing < 0 ? undefined : missing)
      .map((place) => cells[place]);
    if (cells.slice(this.width).some((cell) => cell !== '')) {
      throw new MalformedLine(
        `the row has ${cells.length} cells, but the header has ${this.width}`,
      );
    }
    return this.readRow(new Words(row));
  }

  private readHeader(cells: string[]): Entry | undefined {
    const names = cells.map((cell) => cell.toLowerCase().replace(' ', '_'));
    const absent = COLUMNS.find((name) => !names.includes(name));
    if (absent) return { kind: 'invalid', cause: `there is no column "${absent}"`, isFatal: true };
    this.places = COLUMNS.map((name) => names.indexOf(name));
    this.width = cells.length;
    return undefined;
  }

  private readRow(row: Words): Entry {
    const stamp = timeOf(row.take('the time', NUMBER, 'a number of seconds'));
    const id = Number(row.take('the ID', /^0x[0-9a-f]{1,8}$/i, 'hexadecimal, after "0x"'));
    const [extended, isRemote, isError] = ['extended', 'remote', 'error'].map((name) =>
      /^[1t]/i.test(row.take(`the flag "${name}"`, FLAG, '0 or 1')),
    );
    const size = numberOf(row.take('the DLC', NUMBER, 'a decimal number'));
    if (isError) return { kind: 'error', error: 'error frame', stamp };
    const data = Buffer.from(row.left > 0 ? row.take('the data', BASE64, 'Base64') : '', 'base64');
    return { kind: 'frame', frame: frameOfRow({ id, extended }, isRemote, size, data), stamp };
  }
}

/** What python-can's `CSVWriter` writes, also after a trip through a spreadsheet. */
export const PYTHON_CAN_CSV: TextSyntax = {
  name: 'python-can CSV',
  isHeader: (line) => HEADER.test(line),
  isSignature: (line) =>
    (HEADER.test(line) && /extended/i.test(line) && /dlc/i.test(line)) ||
    /^[\d.e-]+,0x[0-9a-f]+(?:,[01]){3},\d+,/i.test(line),
  resemblesFrame: (line) => /^[^,]*,0x\w+,\d,/i.test(line),
  sampleWords: ['0x0', '0e-0', 'AAAA', 'A=='],
  parser: () => new CsvParser(),
};
