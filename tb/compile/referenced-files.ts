// Finds the files that a design's sources include, or take modules from, without any tool. It may
// find too many, such as those behind an `ifdef` that is off, which only costs a needless rebuild.
import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute } from 'node:path';
import { orUndefined } from '../base/file-error.js';
import { memoisedBy } from '../base/memoised.js';

export interface Sources {
  readonly files: readonly string[];
  readonly includeDirs: readonly string[];
  readonly libraryExtensions?: readonly string[];
  readonly c?: Sources;
}

/** Verilator tries each, for included files too. */
export function extensionsOf({ libraryExtensions = [] }: Sources): string[] {
  return ['', '.v', '.sv', ...libraryExtensions];
}

export function withoutExtension(name: string, extensions: readonly string[]): string {
  const extension = extensions.find((each) => each && name.endsWith(each));
  return extension ? name.slice(0, -extension.length) : name;
}

const COMMENT_OR_STRING = /\/\/.*|\/\*[\s\S]*?\*\/|("(?:[^"\\\n]|\\.)*")/g;
const INCLUDE = /`include\s*(?:"([^"`\n]*)"|<([^>\n]*)>)?/g;
const C_INCLUDE = /#\s*include\s*["<]([^">\n]+)/g;
const DECLARATION = /\b(?:module|interface|primitive)\s+(?:(?:automatic|static)\s+)?(\w+)/g;
const VERILOG_FILE = /\.(?:s?vh?|svi|h|inc)$/;

class Search {
  /** Each file's text without its comments, by its path. */
  readonly texts = new Map<string, string>();
  private readonly declared = new Set<string>();
  private readonly listing = memoisedBy(
    (folder: string) => orUndefined(() => readdirSync(folder).sort()) ?? [],
  );
  private readonly tried = new Set<string>();

  constructor(
    private readonly includeDirs: readonly string[],
    private readonly extensions: readonly string[],
  ) {}

  add(path: string): void {
    if (this.texts.has(path)) return;
    const whole = orUndefined(() => readFileSync(path, 'utf8')) ?? '';
    const text = whole.replace(COMMENT_OR_STRING, (_, quoted) => quoted ?? ' ');
    this.texts.set(path, text);
    for (const [, name] of text.matchAll(DECLARATION)) this.declared.add(name);
  }

  /** Adds all that `path` may make Verilator read. */
  follow(path: string, text: string): void {
    const folders = [...this.includeDirs, dirname(path)];
    for (const [, quoted, bracketed] of text.matchAll(INCLUDE)) {
      const name = quoted ?? bracketed;
      for (const each of name === undefined ? this.anyInclude(folders) : [name]) {
        this.find(each, folders);
      }
    }
    const stems = folders.flatMap((folder) =>
      this.listing(folder).map((name) => withoutExtension(name, this.extensions)),
    );
    const modules = stems.filter((stem) => !this.declared.has(stem));
    if (modules.length === 0) return;
    const words = new Set(text.replace(COMMENT_OR_STRING, ' ').match(/\w+/g));
    for (const name of modules) if (words.has(name)) this.find(name, folders);
  }

  /** What a macro may stand for: a text in a `define`, or any file of Verilog in the folders. */
  private anyInclude(folders: readonly string[]): string[] {
    const defines = [...this.texts.values()].flatMap((text) => text.match(/`define.*/g) ?? []);
    return [
      ...defines.flatMap((line) => /"([^"`]+)"/.exec(line)?.[1] ?? []),
      ...folders
        .flatMap((folder) => this.listing(folder))
        .filter((name) => VERILOG_FILE.test(name)),
    ];
  }

  private find(name: string, folders: readonly string[]): void {
    // Not `join`, since `..` after a link leads elsewhere than it seems to.
    const paths = isAbsolute(name) ? [name] : folders.map((folder) => `${folder}/${name}`);
    for (const path of paths.flatMap((stem) =>
      this.extensions.map((extension) => stem + extension),
    )) {
      if (this.tried.has(path)) continue;
      this.tried.add(path);
      if (!orUndefined(() => statSync(path, { throwIfNoEntry: false })?.isFile())) continue;
      const real = realpathSync.native(path);
      // What a linked file includes may lie beside the link, or beside the file.
      if (real !== path) this.add(path);
      this.add(real);
    }
  }
}

/** The C sources, and the headers that they may include. */
function cFiles({ files, includeDirs }: Sources, moreDirs: readonly string[]): string[] {
  const found = new Set(files);
  for (const path of found) {
    const text = orUndefined(() => readFileSync(path, 'latin1')) ?? '';
    for (const [, name] of text.matchAll(C_INCLUDE)) {
      for (const folder of [dirname(path), ...includeDirs, ...moreDirs]) {
        const header = orUndefined(() =>
          realpathSync.native(isAbsolute(name) ? name : `${folder}/${name}`),
        );
        if (header && statSync(header).isFile()) found.add(header);
      }
    }
  }
  return [...found];
}

/** The real paths of the included, library and C files, in an order that the sources' text decides. */
export function referencedFiles(sources: Sources): string[] {
  const { files, includeDirs, c } = sources;
  const search = new Search(includeDirs, extensionsOf(sources));
  for (const path of files) search.add(path);
  // A map's iterator also visits what is added meanwhile.
  for (const [path, text] of search.texts) search.follow(path, text);
  const realPaths = (paths: Iterable<string>) =>
    new Set([...paths].map((path) => orUndefined(() => realpathSync.native(path)) ?? path));
  const listed = realPaths(files);
  const found = [...search.texts.keys(), ...(c ? cFiles(c, includeDirs) : [])];
  return [...realPaths(found)].filter((path) => !listed.has(path));
}
