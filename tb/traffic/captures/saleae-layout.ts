// The header of a Saleae export, and how its cells are written.

export interface Column {
  readonly name: string;
  readonly index: number;
  /** Logic 1 can give each channel a time column of its own. */
  readonly timeIndex: number;
  /** Set for Logic 1's single column, which holds all channels as one number. */
  readonly radix?: number;
}

export interface Layout {
  readonly delimiter: string;
  readonly cellCount: number;
  readonly columns: readonly Column[];
  readonly hasOneTime: boolean;
  readonly picosecondsPerUnit: number;
  /** False if the line that showed the layout is a row of values. */
  readonly hasHeader: boolean;
  /** Why this kind of export cannot be played. */
  readonly refusal?: string;
}

/** Units of time in two parts, since one double does not hold Unix time to the nanosecond. */
export type CellTime = readonly [whole: number, fraction: number];

const DELIMITERS = ['\t', ';', ',', '|'];
const TIME_HEADING = /^time\s*(?:[[(]\s*([mµun]?s)\s*[\])])?$/i;
const SAMPLE_HEADING = /^sample(?: number| #)?$/i;
const PICOSECONDS: Record<string, number> = { s: 1e12, ms: 1e9, µs: 1e6, us: 1e6, ns: 1e3 };
const WORD_HEADING = /^data\s*\[(hex|dec|bin)\]$/i;
const RADIXES: Record<string, number> = { hex: 16, dec: 10, bin: 2 };
/** A table of numbers may have been saved with decimals throughout. */
export const LEVEL = /^[01](?:[.,]0+)?$/;
const DECIMAL = /^([+-]?)(\d{0,18})(?:[.,](\d*))?(e[+-]?\d{1,3})?$/i;
const ISO_TIME = /^(\d{4}-\d\d-\d\d)[t ](\d\d:\d\d:\d\d)(?:[.,](\d+))? ?(z|[+-]\d\d:?\d\d)?$/i;

/** The cells of a line, without blanks, quotes and empty ones at the end. */
export function cellsOf(line: string, delimiter: string): string[] {
  const parts = line.includes('"') ? splitQuoted(line, delimiter) : line.split(delimiter);
  const cells = parts.map((cell) => cell.trim());
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

function splitQuoted(line: string, delimiter: string): string[] {
  const cells = [''];
  for (const [index, piece] of line.split('"').entries()) {
    const [first, ...others] = index % 2 === 1 ? [piece] : piece.split(delimiter);
    cells[cells.length - 1] += first;
    for (const other of others) cells.push(other);
  }
  return cells;
}

export function timeOfCell(cell: string): CellTime | undefined {
  const decimal = DECIMAL.exec(cell);
  if (decimal) {
    const [, sign, whole, fraction = '', exponent] = decimal;
    if (whole === '' && fraction === '') return undefined;
    if (exponent) return [0, Number(`${sign}0${whole}.${fraction}${exponent}`)];
    return [Number(`${sign}0${whole}`), Number(`${sign}0.${fraction}`)];
  }
  const [, day, clock, fraction = '', zone = 'Z'] = ISO_TIME.exec(cell) ?? [];
  const milliseconds = day ? Date.parse(`${day}T${clock}${zone.toUpperCase()}`) : NaN;
  return Number.isNaN(milliseconds) ? undefined : [milliseconds / 1000, Number(`0.${fraction}`)];
}

/** Whether a line has a time and levels where the layout expects them. */
export function isRow(line: string, { delimiter, columns }: Layout): boolean {
  const cells = cellsOf(line, delimiter);
  return columns.some(
    ({ index, timeIndex }) => LEVEL.test(cells[index] ?? '') && timeOfCell(cells[timeIndex] ?? ''),
  );
}

/** The layout that a line gives as a header, or as the first row of a file without one. */
export function layoutOf(line: string): Layout | undefined {
  for (const delimiter of DELIMITERS) {
    const cells = line.includes(delimiter) ? cellsOf(line, delimiter) : [];
    if (cells.length < 2) continue;
    if (cells.some((cell) => TIME_HEADING.test(cell)) || SAMPLE_HEADING.test(cells[0])) {
      return headedLayout(cells, delimiter);
    }
    const [time, ...levels] = cells;
    if (timeOfCell(time) && levels.every((cell) => /^[01]$/.test(cell))) {
      const names = levels.map((_, channel) => `Channel ${channel}`);
      return { ...headedLayout(['Time', ...names], delimiter), hasHeader: false };
    }
  }
  return undefined;
}

function headedLayout(cells: readonly string[], delimiter: string): Layout {
  const columns: Column[] = [];
  const firstTime = Math.max(
    0,
    cells.findIndex((cell) => TIME_HEADING.test(cell)),
  );
  let timeIndex = firstTime;
  for (const [index, name] of cells.entries()) {
    if (TIME_HEADING.test(name)) timeIndex = index;
    else if (index !== firstTime && name !== '' && !/-analog$/i.test(name)) {
      const base = WORD_HEADING.exec(name)?.[1].toLowerCase();
      const plainName = base ? 'Data' : name.replace(/-digital$/i, '');
      columns.push({ name: plainName, index, timeIndex, radix: base ? RADIXES[base] : undefined });
    }
  }
  const unit = TIME_HEADING.exec(cells[firstTime])?.[1]?.toLowerCase() ?? 's';
  return {
    delimiter,
    cellCount: cells.length,
    columns,
    hasOneTime: columns.every((column) => column.timeIndex === firstTime),
    picosecondsPerUnit: PICOSECONDS[unit],
    hasHeader: true,
    refusal: refusalOf(cells),
  };
}

function refusalOf(cells: readonly string[]): string | undefined {
  if (SAMPLE_HEADING.test(cells[0])) {
    return 'sample numbers do not give the sample rate; export with time stamps';
  }
  if (cells.some((name) => /^(?:identifier|id|packet(?: id)?)$/i.test(name))) {
    return 'a table of decoded frames is not supported; export the raw digital data';
  }
  return undefined;
}
