// Reads the `cover` statements of the preprocessed sources, for what Verilator's output does not say.
import { existsSync, readFileSync } from 'node:fs';
import { memoisedBy } from '../../base/memoised.js';

export interface CoverStatement {
  readonly file: string;
  /** From its label to its end. */
  readonly lines: readonly [first: number, last: number];
  /** It has `|->` or `|=>`, itself or in a property that it names. */
  readonly hasImplication: boolean;
  /** It has a statement to run when it is hit. */
  readonly hasAction: boolean;
}

const START = /(?:\w+\s*:\s*)?\bcover\s*(?:property|sequence|final|#\s*0)?\s*\(/g;
const PROPERTY = /\bproperty\s+(\w+)([\s\S]*?)\bendproperty\b/g;
const LINE_DIRECTIVE = /^`line (\d+) "(.*)"/;

/** Spares most designs a run of the preprocessor. */
export function mayHaveCovers(files: readonly string[]): boolean {
  return files.some((path) => readFileSync(path, 'latin1').search(START) >= 0);
}

export function holds(
  { file, lines }: CoverStatement,
  place: { file: string; line: number },
): boolean {
  return place.file === file && lines[0] <= place.line && place.line <= lines[1];
}

/** Verilator lists the declaration of a property or a sequence as a block, which never runs. */
export function declarationTest(): (path: string, line: number) => boolean {
  const linesOf = memoisedBy((path: string) =>
    existsSync(path) ? readFileSync(path, 'latin1').split('\n') : [],
  );
  return (path, line) => /^\s*(?:property|sequence)\s+\w/.test(linesOf(path)[line - 1] ?? '');
}

/** The index after the parenthesis that closes the one before `start`. */
function endOfParentheses(text: string, start: number): number {
  let [at, depth] = [start, 1];
  for (; depth > 0 && at < text.length; at++) {
    if (text[at] === '(') depth++;
    if (text[at] === ')') depth--;
  }
  return at;
}

/** `preprocessed` is what `verilator -E` prints. */
export function coverStatements(preprocessed: string): CoverStatement[] {
  const places: { file: string; line: number; offset: number }[] = [];
  let [text, file, line] = ['', '', 0];
  for (const row of preprocessed.split('\n')) {
    const directive = LINE_DIRECTIVE.exec(row);
    if (directive) {
      [line, file] = [Number(directive[1]), directive[2]];
    } else {
      places.push({ file, line: line++, offset: text.length });
      text += `${row.replace(/"(?:[^"\\]|\\.)*"/g, '""')}\n`;
    }
  }
  const placeOf = (at: number) => places.findLast(({ offset }) => offset <= at) ?? places[0];
  const properties = [...text.matchAll(PROPERTY)];
  const implies = (code: string, unused: typeof properties): boolean => {
    const words = new Set(code.match(/\w+/g));
    const others = unused.filter(([, name]) => !words.has(name));
    const named = unused.filter(([, name]) => words.has(name));
    return /\|[-=]>/.test(code) || named.some(([, , body]) => implies(body, others));
  };
  return [...text.matchAll(START)].map(({ 0: head, index }) => {
    const end = endOfParentheses(text, index + head.length);
    return {
      file: placeOf(index).file,
      lines: [placeOf(index).line, placeOf(end - 1).line],
      hasImplication: implies(text.slice(index + head.length, end), properties),
      hasAction: !/^\s*;/.test(text.slice(end)),
    };
  });
}
