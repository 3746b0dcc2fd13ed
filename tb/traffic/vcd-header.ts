export interface VcdVariable {
  readonly code: string;
  readonly width: number;
  readonly name: string;
  /** With its scopes: `bus.can_rx`. */
  readonly path: string;
}

export const MAX_SCOPE_DEPTH = 256;
export const MAX_VARIABLES = 1_000_000;
const MAX_DECLARATION_WORDS = 64;
const LISTED_SIGNALS = 20;
const FEMTOSECONDS: Record<string, number> = {
  s: 1e15,
  ms: 1e12,
  us: 1e9,
  ns: 1e6,
  ps: 1e3,
  fs: 1,
};
const MEANINGFUL = new Set(['$timescale', '$scope', '$upscope', '$var', '$enddefinitions']);

/** Collects the declarations of a VCD, a word at a time. */
export class VcdHeader {
  isComplete = false;
  sawDeclaration = false;
  /** Femtoseconds per time step. */
  timescale: number | undefined;
  private readonly variables: VcdVariable[] = [];
  private readonly scopes: string[] = [];
  private keyword: string | undefined;
  private words: string[] = [];

  constructor(private readonly refuse: (cause: string) => never) {}

  accept(word: string): void {
    if (this.keyword === undefined) {
      // Some tools put a title above the first declaration.
      if (word.startsWith('$')) this.keyword = word.toLowerCase();
    } else if (word.toLowerCase() === '$end') {
      this.declare(this.keyword, this.words);
      this.keyword = undefined;
      this.words = [];
    } else if (MEANINGFUL.has(this.keyword) && this.words.push(word) > MAX_DECLARATION_WORDS) {
      this.refuse(`${this.keyword} has no $end`);
    }
  }

  /** The signal called `wanted`; without a name, the only one-bit signal, or else `can_rx`. */
  pick(wanted: string | undefined): VcdVariable {
    const bits = this.variables.filter((variable) => variable.width === 1);
    if (wanted === undefined && countCodes(bits) === 1) return bits[0];

    const matches = this.named(wanted ?? 'can_rx');
    if (countCodes(matches) > 1) {
      this.refuse(`several signals have that name; choose one with --signal: ${list(matches)}`);
    }
    if (matches[0]?.width === 1) return matches[0];
    if (matches[0]) this.refuse(`${matches[0].path} has ${matches[0].width} bits, not one`);

    const missing = wanted === undefined ? 'can_rx' : `"${wanted}"`;
    if (bits.length === 0) this.refuse(`no signal ${missing}, and no other one-bit signal`);
    return this.refuse(`no signal ${missing}; choose one with --signal: ${list(bits)}`);
  }

  private named(wanted: string): VcdVariable[] {
    const matching = (fold: (text: string) => string): VcdVariable[] =>
      this.variables.filter(({ path }) => fold(`.${path}`).endsWith(fold(`.${wanted}`)));
    const whole = this.variables.filter(({ path }) => path === wanted);
    if (whole.length > 0) return whole;
    const exact = matching((text) => text);
    return exact.length > 0 ? exact : matching((text) => text.toLowerCase());
  }

  private declare(keyword: string, words: readonly string[]): void {
    this.sawDeclaration ||= MEANINGFUL.has(keyword);
    if (keyword === '$timescale') this.setTimescale(words.join(' '));
    else if (keyword === '$upscope') this.scopes.pop();
    else if (keyword === '$enddefinitions') this.isComplete = true;
    else if (keyword === '$var') this.addVariable(words);
    else if (keyword === '$scope' && this.scopes.push(words.slice(1).join(' ')) > MAX_SCOPE_DEPTH) {
      this.refuse(`scopes nest deeper than ${MAX_SCOPE_DEPTH}`);
    }
  }

  private setTimescale(text: string): void {
    const match = /^(\d+(?:[.,]\d+)?) ?([munpf]?s)$/.exec(text.toLowerCase());
    const scale = match ? Number(match[1].replace(',', '.')) * FEMTOSECONDS[match[2]] : 0;
    if (scale === 0) this.refuse(`"${text}" is not a timescale such as 10 ns`);
    this.timescale = scale;
  }

  private addVariable([, size, code, ...reference]: readonly string[]): void {
    if (!/^\d+$/.test(size ?? '') || reference.length === 0) {
      this.refuse('$var needs a type, a width, a code and a name');
    }
    const name = reference.join(' ').replace(/ ?\[\d+:\d+\]$| (?=\[\d+\]$)/, '');
    const path = [...this.scopes, name].join('.');
    if (this.variables.push({ code, width: Number(size), name, path }) > MAX_VARIABLES) {
      this.refuse(`more than ${MAX_VARIABLES.toLocaleString('en')} signals`);
    }
  }
}

/** One net may appear under several names, which then share a code. */
function countCodes(variables: readonly VcdVariable[]): number {
  return new Set(variables.map((variable) => variable.code)).size;
}

function list(variables: readonly VcdVariable[]): string {
  const shown = variables.slice(0, LISTED_SIGNALS).map((variable) => variable.path);
  const more = variables.length - shown.length;
  return shown.join(', ') + (more > 0 ? ` and ${more} more` : '');
}
