// Reads the time unit and precision of each line of a design. Verilator keeps one precision for all.

/** In picoseconds. */
export interface Timescale {
  readonly unit: number;
  readonly precision: number;
}

/** A line that may hold a delay. */
export interface TimedLine {
  readonly scale: Timescale;
  readonly code: string;
  /** It is in an interface that has no `timeunit`. Verilator does not apply `timescale to those. */
  readonly isIgnored: boolean;
}

export const PICOSECONDS: Readonly<Record<string, number>> = {
  s: 1e12,
  ms: 1e9,
  us: 1e6,
  ns: 1e3,
  ps: 1,
  fs: 1e-3,
};
const LINE_DIRECTIVE = /^`line (\d+) "(.*)"/;
const TIME = String.raw`\d+\s*[munpf]?s`;
/** Not the `-module` of a configuration, nor a reference to an interface. */
const KEYWORD = String.raw`(?<![-\w$\\]|(?:virtual|extern)\s+)`;
const KINDS = '(module|interface|program|package)';
const TOKEN = new RegExp(
  [
    String.raw`(\`timescale|\btimeunit|\btimeprecision)\s+(${TIME}(?:\s*/\s*${TIME})?)`,
    String.raw`${KEYWORD}(?:macro)?${KINDS}\b(?!\s+class\b)\s*(?:(?:automatic|static)\b\s*)?(\w*)`,
    String.raw`${KEYWORD}end${KINDS}\b`,
  ].join('|'),
  'g',
);

function timeIn(text = ''): number | undefined {
  const [, count, unit] = /^\s*(10{0,2})\s*([munpf]?s)\b/.exec(text) ?? [];
  return count ? Number(count) * PICOSECONDS[unit] : undefined;
}

/** `text` is as in `1ns/1ps`, where either half may be missing. */
function changed(before: Timescale, text: string): Timescale {
  const [unit = before.unit, precision = before.precision] = text.split('/').map(timeIn);
  return { unit, precision };
}

export class Timescales {
  /** By the name of each module, interface, program and package. */
  readonly modules = new Map<string, Timescale>();
  readonly files = new Set<string>();
  /** A file that two modules include has two timescales on a line. */
  private readonly lines = new Map<string, TimedLine[]>();

  /** `preprocessed` is what `verilator -E` prints, and `args` are the user's for Verilator. */
  constructor(preprocessed: string, args: readonly string[]) {
    const given = (option: RegExp) =>
      args.findLast((_, at) => option.test(args[at - 1] ?? '')) ?? '';
    const override = given(/^--?timescale-override$/);
    let outside = changed({ unit: 1000, precision: 1 }, given(/^--?timescale$/));
    let inside: { kind: string; name: string; scale: Timescale; hasUnit?: true } | undefined;
    let [file, line] = ['', 0];
    for (const row of preprocessed.split('\n')) {
      const directive = LINE_DIRECTIVE.exec(row);
      if (directive) {
        [line, file] = [Number(directive[1]), directive[2]];
        this.files.add(file);
        continue;
      }
      const code = row.replace(/"(?:[^"\\]|\\.)*"/g, '""').trimEnd();
      let last = inside;
      if (inside?.name === '') inside.name = /\w+/.exec(code)?.[0] ?? '';
      for (const [, keyword, value, kind, name, end] of code.matchAll(TOKEN)) {
        if (inside && keyword === 'timeunit') inside.hasUnit = true;
        const text = keyword === 'timeprecision' ? `/${value}` : value;
        if (keyword && inside && keyword !== '`timescale')
          inside.scale = changed(inside.scale, text);
        else if (keyword) outside = changed(outside, text);
        else if (!end) inside ??= { kind, name, scale: outside };
        else if (end === inside?.kind) {
          if (!this.modules.has(inside.name))
            this.modules.set(inside.name, changed(inside.scale, override));
          inside = undefined;
        }
        last = inside ?? last;
      }
      const key = `${file}:${line++}`;
      if (!code.includes('#')) continue;
      const scale = changed(last?.scale ?? outside, override);
      const isIgnored = last?.kind === 'interface' && !last.hasUnit;
      this.lines.set(key, [...(this.lines.get(key) ?? []), { scale, code, isIgnored }]);
    }
  }

  /** Each reading of the line that has the delay at this place. A statement's place may lie before its `#`. */
  at(file: string, line: number): TimedLine[] {
    for (let distance = 0; distance < 100; distance++) {
      const found = this.lines.get(`${file}:${line + distance}`);
      if (found) return found;
    }
    return [...this.modules.values()].map((scale) => ({ scale, code: '', isIgnored: false }));
  }
}
