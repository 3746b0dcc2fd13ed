import type { CaptureSignal } from './types.js';

export const MAX_SCOPE_DEPTH = 256;
export const MAX_VARIABLES = 1_000_000;
const MAX_DECLARATION_WORDS = 64;
const FEMTOSECONDS: Record<string, number> = {
  s: 1e15,
  ms: 1e12,
  us: 1e9,
  ns: 1e6,
  ps: 1e3,
  fs: 1,
};
const KEYWORD = /^\$(?!end$)[a-z]+$/i;
const MEANINGFUL = new Set(['$timescale', '$scope', '$upscope', '$var', '$enddefinitions']);
/** Icarus gives some of these a width of 1. */
const NOT_WIRES = /^(?:event|parameter|string|(?:short)?real.*)$/i;

/** Collects the declarations of a VCD, a word at a time. */
export class VcdHeader {
  isComplete = false;
  /** Femtoseconds per time step. */
  timescale: number | undefined;
  readonly signals: CaptureSignal[] = [];
  private readonly scopes: string[] = [];
  private keyword: string | undefined;
  private words: string[] = [];

  constructor(private readonly refuse: (cause: string) => never) {}

  accept(word: string): void {
    if (this.keyword === undefined) {
      // Some tools put a title above the first declaration.
      if (KEYWORD.test(word)) this.keyword = word.toLowerCase();
    } else if (word.toLowerCase() === '$end') {
      this.declare(this.keyword, this.words);
      this.keyword = undefined;
      this.words = [];
    } else if (MEANINGFUL.has(this.keyword) && this.words.push(word) > MAX_DECLARATION_WORDS) {
      this.refuse(`${this.keyword} has no $end`);
    }
  }

  private declare(keyword: string, words: readonly string[]): void {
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
    if (!(scale > 0 && scale < Infinity)) this.refuse(`"${text}" is not a timescale such as 10 ns`);
    this.timescale = scale;
  }

  private addVariable([type, size, net, ...reference]: readonly string[]): void {
    if (!/^\d+$/.test(size ?? '') || reference.length === 0) {
      this.refuse('$var needs a type, a width, a code and a name');
    }
    const text = reference.join(' ');
    const indices = / ?\[(-?\d+):(-?\d+)\]$/.exec(text);
    const name = indices ? text.slice(0, indices.index) : text.replace(/ (?=\[\d+\]$)/, '');
    const signal: CaptureSignal = {
      path: [...this.scopes, name].join('.'),
      net,
      width: NOT_WIRES.test(type) ? 0 : Number(size),
      range: indices ? [Number(indices[1]), Number(indices[2])] : undefined,
    };
    if (this.signals.push(signal) > MAX_VARIABLES) {
      this.refuse(`more than ${MAX_VARIABLES.toLocaleString('en')} signals`);
    }
  }
}
