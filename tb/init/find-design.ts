import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { accessing, orUndefined } from '../base/file-error.js';
import { UsageError } from '../base/usage-error.js';
import { expandSources, isListName } from '../compile/file-list.js';
import { isHeaderName, NOT_SOURCES, VERILOG } from '../project/ava/source-files.js';
import { hasPorts, type Outline, outlineOf, readOutline } from './outline.js';

export interface FoundDesign {
  readonly top: string;
  /** Absolute paths of files and lists, in the order for compiling. */
  readonly sources: readonly string[];
  readonly includeDirs: readonly string[];
  /** The Verilog files behind `sources`. */
  readonly outlines: readonly Outline[];
}

const MAX_ENTRIES = 50_000;
const MAX_LISTED_TOPS = 30;
const NAME_THE_SOURCES = 'Name the sources: canbench init DIR FILE...';

const shown = (path: string): string => relative('', path) || '.';

function filesUnder(root: string): string[] {
  const files: string[] = [];
  const folders = [root];
  let count = 0;
  for (const folder of folders) {
    const entries = accessing('read', folder, () => readdirSync(folder, { withFileTypes: true }));
    for (const entry of entries) {
      if (++count > MAX_ENTRIES) {
        throw new UsageError(`${root} holds more than 50,000 files. ${NAME_THE_SOURCES}`);
      }
      const path = join(folder, entry.name);
      if (NOT_SOURCES.test(entry.name)) continue;
      if (entry.isDirectory()) folders.push(path);
      else if (existsSync(path) && statSync(path).isFile()) files.push(path);
    }
  }
  return files.sort();
}

/** The files of a list; none if it is a list for another tool, or Fortran. */
function listedIn(list: string): string[] {
  return orUndefined(() => expandSources([list]).files) ?? [];
}

const declares = (file: Outline, name: string) => file.units.some((unit) => unit.name === name);

/** The module that no other instantiates, testbenches aside. */
function findTop(files: readonly Outline[]): string {
  const modules = files.flatMap((file) =>
    file.units.filter(({ kind }) => kind === 'module').map((unit) => ({ file, unit })),
  );
  if (modules.length === 0) throw new UsageError('the Verilog files declare no module');
  const designs = modules.filter(({ unit }) => hasPorts(unit));
  const considered = designs.length > 0 ? designs : modules;
  const used = new Set(considered.flatMap(({ unit }) => instancesIn(unit.body, unit.name)));
  const roots = considered.filter(({ unit }) => !used.has(unit.name));
  const candidates = roots.length > 0 ? roots : considered;
  if (new Set(candidates.map(({ unit }) => unit.name)).size === 1) return candidates[0].unit.name;
  const lines = candidates.map(({ file, unit }) => `  --top ${unit.name}  (${shown(file.path)})`);
  const listed =
    lines.length > MAX_LISTED_TOPS ? [...lines.slice(0, MAX_LISTED_TOPS), '  ...'] : lines;
  throw new UsageError(`several modules could be the top. Choose one:\n${listed.join('\n')}`);
}

function instancesIn(body: string, self: string): string[] {
  return [...outlineOf('', body).instances].filter((name) => name !== self);
}

/** Works out which files a top needs, and their order. */
class Closure {
  readonly order: Outline[] = [];
  readonly includeDirs = new Set<string>();
  readonly included = new Set<Outline>();
  /** Each unit that is needed and has a choice of files. */
  readonly doubles = new Map<string, Outline[]>();
  private readonly seen = new Set<Outline>();

  constructor(private readonly files: readonly Outline[]) {}

  addUnit(name: string): void {
    const holders = this.files.filter((file) => declares(file, name));
    if (holders.length > 1) this.doubles.set(name, holders);
    this.addFile(holders[0]);
  }

  private addFile(file: Outline): void {
    if (this.seen.has(file)) return;
    this.seen.add(file);
    for (const name of file.includes) this.addInclude(file, name);
    for (const macro of file.usedMacros) this.addMacro(macro);
    const units = this.files.flatMap((other) => other.units).filter((u) => !declares(file, u.name));
    // Packages and interfaces must come before the file. Modules may use its macros, so they follow.
    for (const { kind, name } of units) {
      if ((kind === 'package' || kind === 'interface') && file.words.has(name)) this.addUnit(name);
    }
    this.order.push(file);
    for (const { name } of units) if (file.instances.has(name)) this.addUnit(name);
  }

  private addInclude(from: Outline, name: string): void {
    const beside = resolve(dirname(from.path), name);
    const file =
      this.files.find(({ path }) => path === beside) ??
      this.files.find(({ path }) => path.endsWith(sep + name));
    if (!file) return;
    if (file.path !== beside) this.includeDirs.add(file.path.slice(0, -name.length - 1));
    this.included.add(file);
    this.addFile(file);
  }

  /** A file of nothing but macros may be meant to stand first on the command line. */
  private addMacro(name: string): void {
    const definers = this.files.filter((file) => file.definedMacros.has(name));
    if (definers.length === 1 && definers[0].units.length === 0) this.addFile(definers[0]);
  }
}

function checkDeclared(files: readonly Outline[], top: string): void {
  if (files.some((file) => declares(file, top))) return;
  const names = [...new Set(files.flatMap(({ units }) => units.map(({ name }) => name)))];
  const others = names.slice(0, MAX_LISTED_TOPS).join(', ') || 'none';
  throw new UsageError(
    `the sources have no module "${top}" to use as the top; they have ${others}`,
  );
}

/** The design among all that the folders hold. Undefined if they hold no Verilog. */
export function searchDesign(roots: readonly string[], chosen?: string): FoundDesign | undefined {
  const paths = roots.flatMap((root) => (statSync(root).isDirectory() ? filesUnder(root) : root));
  const lists = paths
    .filter(isListName)
    .map((path) => ({ path, files: listedIn(path) }))
    .sort((a, b) => a.files.length - b.files.length);
  const verilog = [...paths.filter((path) => VERILOG.test(path)), ...lists.flatMap((l) => l.files)];
  if (verilog.length === 0) return undefined;
  const headers = paths.filter(isHeaderName);
  const files = [...new Set([...verilog, ...headers])].map(readOutline);

  // The user's only list knows best what belongs to the design.
  const usable = lists.filter((list) => list.files.length > 0);
  const inList = (list: (typeof lists)[number]) => files.filter((f) => list.files.includes(f.path));
  const top = chosen ?? findTop(usable.length === 1 ? inList(usable[0]) : files);
  checkDeclared(files, top);
  const closure = new Closure(files);
  closure.addUnit(top);
  const needed = closure.order.filter((file) => !closure.included.has(file));
  const includeDirs = [...closure.includeDirs];

  const isComplete = (outlines: readonly Outline[]) =>
    needed.every(({ units }) => units.every(({ name }) => outlines.some((o) => declares(o, name))));
  const list = usable.find((candidate) => isComplete(inList(candidate)));
  if (list) return { top, sources: [list.path], includeDirs, outlines: inList(list) };

  for (const [name, holders] of closure.doubles) {
    const where = holders.map(({ path }) => shown(path)).join(' and in ');
    throw new UsageError(`${name} is declared in ${where}. ${NAME_THE_SOURCES}`);
  }
  return { top, sources: needed.map(({ path }) => path), includeDirs, outlines: closure.order };
}

/** The design in exactly these files and lists. */
export function namedDesign(sources: readonly string[], chosen?: string): FoundDesign {
  const outlines = expandSources(sources).files.map(readOutline);
  return { top: chosen ?? findTop(outlines), sources, includeDirs: [], outlines };
}
