const COLUMN_NAMES = {
  N: 'number',
  O: 'offset',
  T: 'type',
  B: 'bus',
  I: 'id',
  D: 'direction',
  R: 'reserved',
  L: 'DLC',
} as const;

export type Column = (typeof COLUMN_NAMES)[keyof typeof COLUMN_NAMES] | 'length';

export interface Layout {
  /** Those before the data. */
  readonly columns: readonly Column[];
  /** Versions 1.x, which have other types, and RTR in place of the data. */
  readonly isOld: boolean;
}

/**
 * The letters are meant to be case-sensitive, but their places say enough: `D` is the data only at
 * the end. `l` is trusted only where the line has capitals too.
 */
function namesOf(letters: string): (Column | undefined)[] {
  const hasCapitals = /[A-Z]/.test(letters);
  return [...letters.slice(0, -1)].map((letter) =>
    letter === 'l' && hasCapitals
      ? 'length'
      : COLUMN_NAMES[letter.toUpperCase() as keyof typeof COLUMN_NAMES],
  );
}

function layout(letters: string, isOld = false): Layout {
  return { columns: namesOf(letters) as Column[], isOld };
}

const WITHOUT_HEADER = layout('NOILD', true);

export const LAYOUTS: ReadonlyMap<string, Layout> = new Map([
  ['1.0', WITHOUT_HEADER],
  ['1.1', layout('NOTILD', true)],
  ['1.2', layout('NOBTILD', true)],
  ['1.3', layout('NOBTIRLD', true)],
  ['2.0', layout('NOTIdlD')],
  ['2.1', layout('NOTBIdRLD')],
]);

/** Reads the value of `$COLUMNS`. */
export function columnsOf(value: string): Layout | undefined {
  const letters = value.replaceAll(',', '');
  const isComplete = [/t/i, /i/i, /l/i, /^[notbidrl]{3,9}d$/i].every((part) => part.test(letters));
  return isComplete ? layout(letters) : undefined;
}

const LINE_SHAPES: readonly [string, RegExp][] = [
  ['1.1', /^\d+\)\s+\S+\s+[rt]x\s/i],
  ['1.3', /^\d+\)\s+\S+\s+\d+\s+[rt]x\s+\w+\s+-/i],
  ['1.2', /^\d+\)\s+\S+\s+\d+\s+[rt]x\s/i],
  ['2.0', /^\d+\s+\S+\s+[a-z]{2}\s+\w{3,}\s+[rt]x\s/i],
  ['2.1', /^\d+\s+\S+\s+[a-z]{2}\s+\d+\s+\w+\s+[rt]x\s/i],
];

/** The layout until a header gives one: that of 1.0, unless this is an excerpt of a later version. */
export function guessVersion(headLines: readonly string[]): Layout {
  const match = LINE_SHAPES.find(([, shape]) => headLines.some((line) => shape.test(line)));
  return LAYOUTS.get(match?.[0] ?? '1.0') ?? WITHOUT_HEADER;
}
