import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unknownOutput } from '../toolchain/verilator-versions.js';

type Replacer = (match: string, ...groups: string[]) => string;

/** The inside of a C++ string literal. */
export function cppEscaped(text: string): string {
  return [...Buffer.from(text)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
}

/** The C++ that Verilator wrote for a design. Latin-1 keeps every byte of the RTL's strings. */
export class GeneratedSources {
  private readonly texts: Map<string, string>;

  constructor(readonly folder: string) {
    const names = readdirSync(folder).filter((name) => /^Vtop.*\.(cpp|h)$/.test(name));
    this.texts = new Map(names.map((name) => [name, readFileSync(join(folder, name), 'latin1')]));
  }

  has(pattern: RegExp): boolean {
    return [...this.texts.values()].some((text) => text.search(pattern) >= 0);
  }

  matches(pattern: RegExp): RegExpExecArray[] {
    return [...this.texts.values()].flatMap((text) => [...text.matchAll(pattern)]);
  }

  replace(pattern: RegExp, replacer: Replacer): void {
    for (const [name, text] of this.texts) this.texts.set(name, text.replace(pattern, replacer));
  }

  /** Fails the build if `what` is not there. */
  mustReplace(what: string, pattern: RegExp, replacer: Replacer): void {
    if (!this.has(pattern)) throw unknownOutput(what);
    this.replace(pattern, replacer);
  }

  /** Adds `code` to the end of the file that has `what`. */
  appendBeside(what: string, pattern: RegExp, code: string): void {
    const [name, text] = [...this.texts].find(([, each]) => each.search(pattern) >= 0) ?? [];
    if (!name) throw unknownOutput(what);
    this.texts.set(name, `${text}\n${code}`);
  }

  /** Starts each .cpp file with `head`. */
  write(head: string): void {
    for (const [name, text] of this.texts) {
      writeFileSync(join(this.folder, name), name.endsWith('.cpp') ? head + text : text, 'latin1');
    }
  }
}
