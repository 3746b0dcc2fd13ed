import { stripVTControlCharacters } from 'node:util';

export interface Counts {
  readonly passed: number;
  readonly failed: number;
  readonly skipped: number;
}

/** Reads the summary that ends AVA's output. A run that did not succeed has at least one failure. */
export function avaCounts(output: string, succeeded: boolean): Counts {
  const text = stripVTControlCharacters(output);
  const summary = text.slice(text.lastIndexOf('\n  ─\n') + 1);
  const count = (what: string): number =>
    [...summary.matchAll(new RegExp(`^\\s+(\\d+) (?:${what})`, 'gm'))].reduce(
      (sum, match) => sum + Number(match[1]),
      0,
    );
  const failed = count('(?:test|hook)s? failed|tests? remained pending|uncaught|unhandled');
  return {
    // After a failure the summary leaves out the passes.
    passed: count('tests? passed') || (text.match(/^ {2}[✔√] /gm)?.length ?? 0),
    failed: succeeded ? failed : Math.max(failed, 1),
    skipped: count('tests? skipped'),
  };
}
