// Blanks out what only a simulator needs, and Yosys would refuse: assertions, covers and printing.
// Every line keeps its number.

interface Token {
  readonly text: string;
  readonly start: number;
}

const TRANSLATE_OFF =
  /(?:\/\/|\/\*)\s*(?:synopsys|synthesis|pragma)\s+translate_off\b[\s\S]*?(?:synopsys|synthesis|pragma)\s+translate_on\b(?:\s*\*\/)?/;
export const STRING = /"(?:\\.|[^"\\\n])*"/;
const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//;
/** A simulator gives the first matching label priority, whatever these say. */
const CASE_ATTRIBUTE = /\(\*[\s,]*(?:(?:full|parallel)_case(?:\s*=\s*\w+)?[\s,]*)+\*\)/;
/** The first lasts to the end of its file, unless `verilog ends it. */
const DIRECTIVE =
  /`verilator_config\b[\s\S]*?(?:`verilog\b|(?=`line 1 )|$)|`(?:begin_keywords|end_keywords|pragma)\b.*/;
const ESCAPED_NAME = /\\\S+/;
const either = (...patterns: RegExp[]) =>
  new RegExp(patterns.map(({ source }) => source).join('|'), 'g');
const IGNORED = either(STRING, ESCAPED_NAME, TRANSLATE_OFF, COMMENT, CASE_ATTRIBUTE, DIRECTIVE);
const TOKEN = either(/`line .*/, STRING, ESCAPED_NAME, /[\w$]+|\S/);

const CHECK = /^(assert|assume|cover|restrict)$/;
const SIMULATOR_TASK =
  /^\$(f?(display|write|strobe|monitor)[bho]?|info|warning|error|fatal|finish|stop|fflush|fclose|timeformat|dump\w+|assert\w+)$/;
const DECLARATION_ENDS = new Map([
  ['property', 'endproperty'],
  ['sequence', 'endsequence'],
  ['covergroup', 'endgroup'],
  ['clocking', 'endclocking'],
]);
/** After these, a statement cannot be left out. */
const NEEDS_STATEMENT = /^([):*]|else|default|initial|always\w*)$/;

/** Keeps the line breaks and the `line` directives. */
export function blank(text: string): string {
  return text.replace(/^`line .*|./gm, (found) => (found.length > 1 ? found : ' '));
}

/** Its methods take the index of a construct's first token, and give the one after its last. */
class Scanner {
  private readonly covergroups = new Set<string>();

  constructor(private readonly tokens: readonly Token[]) {}

  word(at: number): string {
    return this.tokens[at]?.text ?? '';
  }

  /** Undefined unless the construct at `at` is one to leave out. */
  simulationOnly(at: number): number | undefined {
    const [word, next] = [this.word(at), this.word(at + 1)];
    if (CHECK.test(word)) return this.check(at);
    if (next === ':' && CHECK.test(this.word(at + 2)) && this.isLabel(at)) {
      return this.check(at + 2);
    }
    if (word === 'default' && next === 'clocking' && this.word(at + 3) === ';') return at + 4;
    if (word === 'default' && next === 'clocking') return this.simulationOnly(at + 1);
    if (word === 'default' && next === 'disable') return this.through(at, ';');
    if (/^(bind|timeunit|timeprecision)$/.test(word) || SIMULATOR_TASK.test(word))
      return this.through(at, ';');
    if (word === 'covergroup') this.covergroups.add(next);
    // An instance of a covergroup.
    if (this.covergroups.has(word) && /^[=;]$/.test(this.word(at + 2)))
      return this.through(at, ';');
    if (word === 'final') return this.statement(at + 1);
    const end = DECLARATION_ENDS.get(word);
    return end === undefined ? undefined : this.endLabel(this.through(at, end));
  }

  /** Whether the word before a colon names the statement, and is no item of a `case` around it. */
  private isLabel(at: number): boolean {
    let depth = 0;
    for (let back = at - 1; back >= 0 && this.word(back) !== 'module'; back--) {
      const word = this.word(back);
      if (word === 'end' || word === 'endcase') depth++;
      else if (/^(begin|case[xz]?)$/.test(word) && depth-- === 0) return word === 'begin';
    }
    return true;
  }

  private through(at: number, last: string): number {
    let end = at;
    while (end < this.tokens.length - 1 && this.word(end) !== last) end++;
    return end + 1;
  }

  private nested(at: number, open: RegExp, close: string): number {
    let end = at + 1;
    for (let depth = 1; depth > 0 && end < this.tokens.length; end++) {
      if (open.test(this.word(end))) depth++;
      else if (this.word(end) === close) depth--;
    }
    return end;
  }

  private endLabel(at: number): number {
    return this.word(at) === ':' ? at + 2 : at;
  }

  /** An assertion or an `if`: a condition, and a statement for either outcome. */
  private check(at: number): number {
    const action = this.nested(this.through(at, '(') - 1, /^\($/, ')');
    if (this.word(action) === ';') return action + 1;
    const end = this.word(action) === 'else' ? action : this.statement(action);
    return this.word(end) === 'else' ? this.statement(end + 1) : end;
  }

  private statement(at: number): number {
    const word = this.word(at);
    if (word === 'begin') return this.endLabel(this.nested(at, /^begin$/, 'end'));
    return word === 'if' ? this.check(at) : this.through(at, ';');
  }
}

export function synthesizable(source: string): string {
  const text = source.replace(IGNORED, (found) => (/^["\\]/.test(found) ? found : blank(found)));
  const tokens = [...text.matchAll(TOKEN)]
    .map((match) => ({ text: match[0], start: match.index }))
    .filter((token) => !token.text.startsWith('`line'));
  const scanner = new Scanner(tokens);
  const parts: string[] = [];
  let copied = 0;
  for (let at = 0; at < tokens.length; at++) {
    const end = scanner.simulationOnly(at);
    if (end === undefined) continue;
    const last = tokens[Math.min(end, tokens.length) - 1];
    const [from, to] = [tokens[at].start, last.start + last.text.length];
    const isAfterDelay = scanner.word(at - 2) === '#';
    const filler = NEEDS_STATEMENT.test(scanner.word(at - 1)) || isAfterDelay ? 'begin end' : '';
    const gap = blank(text.slice(from, to)).replace(new RegExp(`^ {0,${filler.length}}`), filler);
    parts.push(text.slice(copied, from), filler ? `${gap} ` : gap);
    copied = to;
    at = end - 1;
  }
  return parts.join('') + text.slice(copied);
}
