// Reads sources, file lists and `verilatorArgs`, which all have the form of Verilator's arguments.
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { decodeText } from '../base/decode.js';
import { accessing } from '../base/file-error.js';
import { CompileError } from './errors.js';
import { type ParameterValue, parameterValue } from './parameter-value.js';
import { judge, nameOf, takesValue } from './verilator/options.js';

/** The user's side of DPI. */
export interface CSources {
  /** C and C++, and objects and libraries that are ready to link. */
  readonly files: string[];
  readonly includeDirs: string[];
  readonly compileFlags: string[];
  readonly linkFlags: string[];
}

export interface SourceSet {
  /** Verilog, with library files last. */
  readonly files: string[];
  readonly includeDirs: string[];
  readonly defines: Record<string, string>;
  readonly parameters: Record<string, ParameterValue>;
  /** Of the files in library folders, beyond the usual. */
  readonly libraryExtensions: string[];
  readonly c: CSources;
  /** Those that are left for Verilator. */
  readonly verilatorArgs: string[];
  ignoreDelays: boolean;
}

/** Where a word stands. */
interface Place {
  /** What a message starts with. */
  readonly origin: string;
  /** A path starts from the first of these in which it exists. */
  readonly folders: readonly string[];
  /** The real paths of the lists that lead here. */
  readonly lists: readonly string[];
}

export const isListName = (path: string): boolean => /\.(f|vc|flist)$/i.test(path);
const C_FILE = /\.(c|cc|cpp|cxx|c\+\+|C|o|a|so)$/;
const MAX_NESTING = 16;
const MAX_LIST_BYTES = 4 << 20;

export function checkExists(path: string, kind: 'file' | 'folder', origin = ''): void {
  const stats = existsSync(path) ? statSync(path) : undefined;
  if (!stats) throw new CompileError(`${origin}${path}: no such ${kind}`);
  if (kind === 'file' ? !stats.isFile() : !stats.isDirectory()) {
    throw new CompileError(`${origin}${path} is not a ${kind}`);
  }
}

function readLines(path: string): string[] {
  if (statSync(path).size > MAX_LIST_BYTES) {
    throw new CompileError(`${path}: a file list may have at most 4 MiB`);
  }
  return decodeText(accessing('read', path, () => readFileSync(path)))
    .replace(/(?<!\S)\/\*[\s\S]*?\*\//g, (comment) => comment.replace(/[^\r\n]/g, ''))
    .split(/\r\n|\r|\n/)
    .map((line) => line.replace(/(^|\s)(\/\/|#).*/, '').trim());
}

function expandVariables(word: string, origin: string): string {
  return word.replace(/\$(?:\{(\w+)\}|\((\w+)\)|(\w+))/g, (_, ...names: string[]) => {
    const name = names[0] ?? names[1] ?? names[2];
    const value = process.env[name];
    if (value === undefined) throw new CompileError(`${origin}the variable ${name} is not set`);
    return value;
  });
}

function locate(path: string, { folders }: Place): string {
  const candidates = folders.map((folder) => resolve(folder, path));
  return candidates.find(existsSync) ?? candidates[0];
}

const split = (text: string): string[] => text.match(/(?:"[^"]*"|\S)+/g) ?? [];

function wordsOf(line: string, place: Place): string[] {
  // A path with spaces needs no quotes when it has a line to itself.
  if (line && existsSync(locate(line, place))) return [line];
  // A backslash at the end joins lines, which the words of a list do not need.
  return split(line.replace(/(^|\s)\\$/, '')).map((word) => {
    const keepsQuotes = /^(\+define\+|-[DG]|-pvalue\+)/.test(word);
    const text = keepsQuotes ? word.replaceAll('\\"', '"') : word.replaceAll('"', '');
    return expandVariables(text, place.origin);
  });
}

function splitSetting(text: string): [name: string, value: string] {
  const [name, ...rest] = text.split('=');
  return [name, rest.join('=')];
}

/** A word, with where it stands. An option may have its value on the next line. */
type Word = readonly [text: string, place: Place];

class Reader {
  private readonly set: SourceSet = {
    files: [],
    includeDirs: [],
    defines: {},
    parameters: {},
    libraryExtensions: [],
    c: { files: [], includeDirs: [], compileFlags: [], linkFlags: [] },
    verilatorArgs: [],
    ignoreDelays: false,
  };
  /** Real paths, so that a file that is reached twice through a link is one file. */
  private readonly seen = new Set<string>();
  private readonly libraries: string[] = [];

  constructor(private readonly baseDir: string) {}

  finish(): SourceSet {
    // Verilator keeps the first module of a name, so a library only supplies what the sources lack.
    for (const path of this.libraries) this.addOnce(path, this.set.files);
    return this.set;
  }

  addSource(path: string, place: Place): void {
    checkExists(path, 'file', place.origin);
    if (isListName(path)) this.readList(path, place, !path.endsWith('.F'));
    else this.addOnce(path, C_FILE.test(path) ? this.set.c.files : this.set.files);
  }

  readWords(words: readonly Word[]): void {
    for (let at = 0; at < words.length; at++) {
      const [word, place] = words[at];
      if (!/^[-+]/.test(word)) {
        this.addSource(locate(word, place), place);
      } else if (!this.readJoinedOption(word, place)) {
        const next = words[at + 1]?.[0];
        // An option that only a newer Verilator has may take a value too.
        const isValue = next && !/^[-+]/.test(next) && !existsSync(locate(next, place));
        const hasValue = takesValue(word) || (place.lists.length === 0 && isValue);
        if (hasValue && next === undefined) {
          throw new CompileError(`${place.origin}"${word}" needs a value`);
        }
        this.readOption(word, hasValue ? words[++at][0] : undefined, place);
      }
    }
  }

  private addOnce(path: string, files: string[]): void {
    const real = realpathSync.native(path);
    if (!this.seen.has(real)) files.push(path);
    this.seen.add(real);
  }

  /** With `-f`, simulators start paths from where they run, and with `-F` from the list's folder. */
  private readList(list: string, parent: Place, hasFallback: boolean): void {
    const real = realpathSync.native(list);
    if (parent.lists.includes(real)) throw new CompileError(`${list} lists itself`);
    if (parent.lists.length >= MAX_NESTING) {
      throw new CompileError(`${list}: file lists may be nested at most ${MAX_NESTING} deep`);
    }
    const lists = [...parent.lists, real];
    const fallbacks = hasFallback ? [process.cwd(), this.baseDir, dirname(lists[0])] : [];
    const folders = [dirname(list), ...fallbacks];
    const words = readLines(list).flatMap((line, index) => {
      const place = { origin: `${list}:${index + 1}: `, folders, lists };
      return wordsOf(line, place).map((word): Word => [word, place]);
    });
    this.readWords(words);
  }

  /** False unless the word has both an option and its values, as in `+incdir+a+b`. */
  private readJoinedOption(word: string, place: Place): boolean {
    const { includeDirs, defines, parameters, libraryExtensions } = this.set;
    const [, option, rest] =
      /^(\+(?:incdir|define|libext)\+|-[IDG]|-pvalue\+)(.*)$/s.exec(word) ?? [];
    if (!option) return false;
    for (const value of option.startsWith('+') ? rest.split('+').filter(Boolean) : [rest]) {
      const [name, text] = splitSetting(value);
      if (option === '+incdir+' || option === '-I') includeDirs.push(locate(value, place));
      else if (option === '+libext+') libraryExtensions.push(value);
      else if (option === '+define+' || option === '-D') defines[name] = text;
      else parameters[name] = parameterValue(text.replace(/^'(".*")'$/, '$1'));
    }
    return true;
  }

  private readOption(option: string, value: string | undefined, place: Place): void {
    const name = nameOf(option);
    const joined = /^-[\w-]+=(.*)/s.exec(option)?.[1];
    if (joined !== undefined) this.readOption(`--${name}`, joined, place);
    else if (value !== undefined && /^[fFvy]$/.test(name)) this.readPath(name, value, place);
    else if (value !== undefined && /^(C|LD)FLAGS$/.test(name)) this.readFlags(name, value, place);
    else if (name === 'no-timing') this.set.ignoreDelays = true;
    else {
      const verdict = judge(option, value, place.lists.length > 0);
      if (verdict === 'pass on') this.set.verilatorArgs.push(option, ...(value ? [value] : []));
      else if (verdict !== 'pass over') {
        throw new CompileError(`${place.origin}cannot use "${option}": ${verdict.refusal}`);
      }
    }
  }

  private readPath(option: string, value: string, place: Place): void {
    const path = locate(value, place);
    checkExists(path, option === 'y' ? 'folder' : 'file', place.origin);
    if (option === 'y') this.set.includeDirs.push(path);
    else if (option !== 'v') this.readList(path, place, option === 'f');
    // One that holds only macros or packages has to stay ahead of the files that use them.
    else if (/\bend(module|primitive|interface)\b/.test(readFileSync(path, 'latin1'))) {
      this.libraries.push(path);
    } else this.addOnce(path, this.set.files);
  }

  private readFlags(option: string, value: string, place: Place): void {
    const { includeDirs, compileFlags, linkFlags } = this.set.c;
    for (const flag of split(value.replace(/(^|\s)(-[IL])\s+/g, '$1$2'))) {
      const folder = () => locate(flag.slice(2).replaceAll('"', ''), place);
      if (flag.startsWith('-I')) includeDirs.push(folder());
      else if (option === 'CFLAGS') compileFlags.push(flag);
      else if (flag.startsWith('-L'))
        linkFlags.push(`-L${folder()}`, '-Xlinker', '-rpath', '-Xlinker', folder());
      else if (/^[^-]/.test(flag) && C_FILE.test(flag)) this.addSource(locate(flag, place), place);
      else linkFlags.push(flag);
    }
  }
}

/** Opens the lists among `paths`, and sorts out all that they and `verilatorArgs` hold. */
export function expandSources(
  paths: readonly string[],
  verilatorArgs: readonly string[] = [],
  baseDir = '',
): SourceSet {
  const reader = new Reader(baseDir);
  const place = { origin: '', folders: [baseDir, process.cwd()], lists: [] };
  for (const path of paths) reader.addSource(path, place);
  // An option and its value may come as one text, as they do on the command line.
  const words = verilatorArgs.flatMap((arg) => /^(-[\w-]+)\s+(.*)/s.exec(arg)?.slice(1) ?? arg);
  reader.readWords(words.map((word) => [word, { ...place, origin: 'verilatorArgs: ' }]));
  return reader.finish();
}
