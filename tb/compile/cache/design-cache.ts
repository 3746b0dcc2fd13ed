import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { orUndefined } from '../../base/file-error.js';
import type { DpiImport } from '../../sim/dpi.js';
import type { Port } from '../../sim/index.js';
import type { Target } from '../cxx/target.js';
import { CompileError } from '../errors.js';
import { extensionsOf, referencedFiles, withoutExtension } from '../referenced-files.js';
import type { Request } from '../request.js';
import type { BuildVariant } from '../variant.js';
import { VERILATOR_FLAGS } from '../verilator/flags.js';
import { Cache, hashFile, hashOf, removeFolder } from './cache.js';

/** Goes up whenever the generated C++ or an entry's layout changes. */
export const FORMAT = 12;
const MAX_ATTEMPTS = 3;

export interface Manifest {
  /** The same for all variants of a design. */
  readonly hash: string;
  readonly sourceHash: string;
  readonly ports: readonly Port[];
  readonly omittedPorts?: readonly string[];
  /** What Verilator may simulate wrongly. */
  readonly warnings?: readonly string[];
  readonly isPlain?: boolean;
  readonly imports?: readonly DpiImport[];
  /** The files that only Verilator could find, with their hashes; null where there must be none. */
  readonly includes: readonly (readonly [path: string, hash: string | null])[];
  /** The files that messages name by their place in this list; only in WebAssembly. */
  readonly paths?: readonly string[];
}

export interface Built extends Manifest {
  /** The addon or the WebAssembly module. */
  readonly binary: string;
  /** The file that lists the items of coverage. */
  readonly items: string;
  readonly isPrebuilt?: boolean;
}

/** Undefined if the entry is incomplete, or an included file has changed. */
export function readEntry(
  entry: string,
  fileName: string,
  adapt = (manifest: Manifest) => manifest,
): Built | undefined {
  return orUndefined(() => {
    const manifest = adapt(JSON.parse(readFileSync(join(entry, 'manifest.json'), 'utf8')));
    const binary = join(entry, fileName);
    const items = join(entry, 'items.json');
    const isCurrent = manifest.includes.every(([path, hash]) => hashFile(path) === hash);
    return isCurrent && [binary, items].every(existsSync)
      ? { ...manifest, binary, items }
      : undefined;
  });
}

/** The links in a folder, as paths, each with where it leads. */
function linksIn(folder: string): [string, string][] {
  const entries = existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [];
  return entries
    .filter((entry) => entry.isSymbolicLink() && existsSync(join(folder, entry.name)))
    .map(({ name }) => [join(folder, name), realpathSync(join(folder, name))]);
}

/**
 * The files that Verilator read and `referencedFiles` did not foresee, since a macro names them,
 * and each place where another file might come to be found instead.
 */
function unforeseenPaths(request: Request, inputs: string[], foreseen: string[]): string[] {
  const known = new Set([...request.files, ...foreseen]);
  const others = inputs.filter(
    (path) => existsSync(path) && !known.has(path) && !known.has(realpathSync(path)),
  );
  if (others.length === 0) return [];
  const folders = [
    ...new Set([...request.includeDirs, ...(request.c?.includeDirs ?? []), ...inputs.map(dirname)]),
  ];
  const viaLinks = folders
    .flatMap(linksIn)
    .flatMap(([link, target]) =>
      others.flatMap((path) =>
        `${path}/`.startsWith(`${target}/`) ? link + path.slice(target.length) : [],
      ),
    );
  const extensions = extensionsOf(request);
  const names = [...others, ...viaLinks]
    .flatMap((path) =>
      folders.map((folder) => withoutExtension(relative(folder, path), extensions)),
    )
    .filter((name) => !name.startsWith('..'))
    .flatMap((name) => extensions.map((extension) => name + extension));
  const rivals = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  return [...new Set([...others, ...rivals])].sort();
}

/** Each of these makes a tool take flags, or another program, that canbench does not see. */
const TOOL_VARIABLES = ['VERILATOR_TEST_FLAGS', 'VERILATOR_BIN', 'EMCC_CFLAGS'];

/** The files that the design's text leads to, each with its hash. */
const referencesOf = (request: Request) =>
  referencedFiles(request).map((path) => [path, hashFile(path)] as const);

/**
 * One variant of one design in the cache. Its folder is named after all that is known before
 * Verilator runs, and has an entry for each state of the files that only Verilator could find.
 */
class DesignSlot {
  private readonly cache = new Cache();
  private readonly startTime = Date.now();
  private readonly references: ReturnType<typeof referencesOf>;
  private readonly designKey: string;
  private readonly key: string;
  private readonly folder: string;

  constructor(
    private readonly request: Request,
    private readonly variant: BuildVariant,
    private readonly target: Target,
  ) {
    this.references = referencesOf(request);
    const sources = [request.files.map(hashFile), this.references];
    const tools = [VERILATOR_FLAGS, target.key, TOOL_VARIABLES.map((name) => process.env[name])];
    this.designKey = hashOf([FORMAT, request, sources, tools, target.isPlain]);
    this.key = hashOf([this.designKey, variant]);
    this.folder = join(this.cache.root, 'designs', `${request.top}-${this.key}`);
  }

  find(): Built | undefined {
    for (const name of existsSync(this.folder) ? readdirSync(this.folder) : []) {
      const built = readEntry(join(this.folder, name), this.target.fileName);
      if (built) return built;
    }
    return undefined;
  }

  /** Undefined if a file was edited meanwhile, so that the key may not match what was read. */
  build(onProgress: (message: string) => void): Promise<Built | undefined> {
    const { cache } = this;
    return cache.withLock(
      this.key,
      async () => this.find() ?? cache.withScratch((scratch) => this.buildIn(scratch, onProgress)),
    );
  }

  private async buildIn(scratch: string, onProgress: (message: string) => void) {
    const { request, variant, target, cache } = this;
    const extras = [variant.waves && 'waves', variant.coverage && 'coverage'].filter(Boolean);
    onProgress(`Compiling ${request.top}${extras.length ? ` with ${extras.join(' and ')}` : ''}`);
    // Loading these takes a tenth of a short run whose design is cached.
    const { verilate } = await import('../verilator/verilate.js');
    const { CxxBuild } = await import('../cxx/cxx-build.js');
    const model = await verilate(target, request, variant, scratch);
    const recipe = await target.prepare(model, variant, scratch);
    const build = new CxxBuild(target, recipe, cache, model, scratch);
    const user = await build.userCode(request);
    const inputs = [...model.inputs, ...user.files];
    const foreseen = this.references.map(([path]) => path);
    const includes = unforeseenPaths(request, inputs, foreseen).map(
      (path) => [path, hashFile(path)] as const,
    );
    const sourceHash = hashOf([...new Set(inputs.map(hashFile))].filter(Boolean).sort());
    if (inputs.some((path) => this.wasEdited(path))) return undefined;
    if (hashOf(referencesOf(request)) !== hashOf(this.references)) return undefined;

    const result = join(scratch, 'entry');
    mkdirSync(result);
    await build.link(user, variant, join('entry', target.fileName), onProgress);
    const manifest: Manifest = {
      hash: hashOf([this.designKey, includes]),
      sourceHash,
      ports: model.ports,
      omittedPorts: model.omittedPorts,
      warnings: model.warnings,
      isPlain: target.isPlain,
      imports: model.patched.dpi?.imports,
      includes,
      paths: recipe.paths,
    };
    writeFileSync(join(result, 'manifest.json'), JSON.stringify(manifest));
    writeFileSync(join(result, 'items.json'), JSON.stringify(model.coverage?.items ?? []));
    const entry = join(this.folder, manifest.hash);
    // Only a person or a full disk leaves an entry without its files.
    if (existsSync(entry) && !readEntry(entry, target.fileName)) await removeFolder(entry);
    await cache.publish(result, entry);
    return readEntry(entry, target.fileName);
  }

  private wasEdited(path: string): boolean {
    const changed = Math.floor(statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0);
    return changed > this.startTime && changed <= Date.now();
  }
}

export async function findOrBuild(
  target: Target,
  request: Request,
  variant: BuildVariant,
  onProgress?: (message: string) => void,
): Promise<Built> {
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const slot = new DesignSlot(request, variant, target);
    const built = slot.find() ?? (await slot.build(onProgress ?? (() => {})));
    if (built) return built;
  }
  throw new CompileError(`the sources of ${request.top} keep changing while they are compiled`);
}
