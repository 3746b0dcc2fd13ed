import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { decodeText } from '../base/decode.js';
import { CompileError } from './errors.js';

export interface SourceSet {
  readonly files: string[];
  readonly includeDirs: string[];
  readonly defines: Record<string, string>;
}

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
  return decodeText(readFileSync(path))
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

function wordsOf(line: string, folder: string, origin: string): string[] {
  // A path with spaces needs no quotes when it has a line to itself.
  if (line && existsSync(resolve(folder, line))) return [line];
  const words = line.match(/(?:"[^"]*"|\S)+/g) ?? [];
  return words.map((word) =>
    expandVariables(/^(\+define\+|-D)/.test(word) ? word : word.replaceAll('"', ''), origin),
  );
}

function readList(list: string, set: SourceSet, parents: readonly string[]): void {
  if (parents.includes(list)) throw new CompileError(`${list} lists itself`);
  if (parents.length >= MAX_NESTING) {
    throw new CompileError(`${list}: file lists may be nested at most ${MAX_NESTING} deep`);
  }
  const folder = dirname(list);
  readLines(list).forEach((line, index) => {
    const origin = `${list}:${index + 1}: `;
    const words = wordsOf(line, folder, origin);
    for (let word = words.shift(); word !== undefined; word = words.shift()) {
      const [, option, rest] = /^(\+incdir\+|\+define\+|-[ID]|)(.*)$/s.exec(word) as string[];
      const values = option.startsWith('+') ? rest.split('+').filter(Boolean) : [rest];
      if (option === '+incdir+' || option === '-I') {
        for (const value of values) set.includeDirs.push(resolve(folder, value));
      } else if (option) {
        for (const [name, ...text] of values.map((value) => value.split('='))) {
          set.defines[name] = text.join('=');
        }
      } else if (/^-[fFvy]$/.test(word) && words.length > 0) {
        const path = resolve(folder, words.shift() as string);
        if (word === '-y') set.includeDirs.push(path);
        else addSource(path, word !== '-v', set, [...parents, list], origin);
      } else if (/^[-+]/.test(word)) {
        const known = '+incdir+, +define+, -I, -D, -f, -F, -v and -y';
        throw new CompileError(`${origin}cannot use "${word}"; a list holds paths, ${known}`);
      } else {
        addSource(resolve(folder, word), word.endsWith('.f'), set, [...parents, list], origin);
      }
    }
  });
}

function addSource(
  path: string,
  isList: boolean,
  set: SourceSet,
  parents: readonly string[],
  origin: string,
): void {
  checkExists(path, 'file', origin);
  if (isList) readList(path, set, parents);
  else if (!set.files.includes(path)) set.files.push(path);
}

/** Opens the `.f` lists among `paths`. Their entries are relative to the list they stand in. */
export function expandSources(paths: readonly string[]): SourceSet {
  const set: SourceSet = { files: [], includeDirs: [], defines: {} };
  for (const path of paths) addSource(path, path.endsWith('.f'), set, [], '');
  return set;
}
