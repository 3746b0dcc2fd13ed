// Modules that ship in the package. They are found by what went into them, never by where it was.
import { copyFileSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { hashFile, hashOf } from '../cache.js';
import { type Built, FORMAT, type Manifest, readEntry } from '../design-cache.js';
import { CompileError } from '../errors.js';
import { VERILATOR_FLAGS } from '../flags.js';
import { PACKAGE_ROOT } from '../package-root.js';
import { type Request, sourceDirOf } from '../request.js';
import type { BuildVariant } from '../variant.js';
import { WASM_FILE, wasmKernelKey } from './wasm-target.js';

export function prebuiltDir(): string {
  return resolve(process.env.CANBENCH_PREBUILT || join(PACKAGE_ROOT, 'dist/prebuilt'));
}

function designKeyOf(request: Request): string {
  const files = request.files.map((path) => [basename(path), hashFile(path)]);
  const portable = { ...request, files, includeDirs: request.includeDirs.length };
  return hashOf([FORMAT, VERILATOR_FLAGS, wasmKernelKey(), portable]);
}

function nameOf(request: Request, variant: BuildVariant): string {
  // Items of coverage name their files from the folder that holds them all.
  const sourceDir = sourceDirOf(request);
  const layout = variant.coverage && request.files.map((path) => relative(sourceDir, path));
  return `${request.top}-${hashOf([designKeyOf(request), variant, layout])}`;
}

function mapPaths(manifest: Manifest, map: (path: string) => string): Manifest {
  return {
    ...manifest,
    includes: manifest.includes.map(([path, hash]) => [map(path), hash]),
    paths: manifest.paths?.map(map),
  };
}

/** A stored path starts with an index into this list, as in `3/defines.svh`. */
function anchorsOf({ files, includeDirs }: Request): string[] {
  return [...files, ...includeDirs, ...files.map(dirname)];
}

export function findPrebuilt(request: Request, variant: BuildVariant): Built | undefined {
  if (!existsSync(prebuiltDir())) return undefined;
  const anchors = anchorsOf(request);
  const locate = (stored: string): string => {
    const [index, ...rest] = stored.split('/');
    return join(anchors[Number(index)], ...rest);
  };
  const entry = join(prebuiltDir(), nameOf(request, variant));
  const built = readEntry(entry, WASM_FILE, (manifest) => mapPaths(manifest, locate));
  return built && { ...built, isPrebuilt: true };
}

/** Undefined unless some form of this design is prebuilt. */
export function whyNotPrebuilt({ top }: Request): string | undefined {
  const names = existsSync(prebuiltDir()) ? readdirSync(prebuiltDir()) : [];
  if (!names.some((name) => name.startsWith(`${top}-`))) return undefined;
  return `The prebuilt WebAssembly of ${top} is for other RTL, parameters or options, so this one has to be compiled.`;
}

/** Copies a wasm build from the cache into `folder`, without this machine's paths. */
export function storePrebuilt(
  folder: string,
  request: Request,
  variant: BuildVariant,
  { binary, items, isPrebuilt, ...manifest }: Built,
): void {
  const anchors = anchorsOf(request);
  const store = (path: string): string => {
    const index = anchors.findIndex((anchor) => `${path}/`.startsWith(`${anchor}/`));
    if (index >= 0) return join(`${index}`, relative(anchors[index], path));
    throw new CompileError(`${request.top} cannot be prebuilt: ${path} is outside its folders`);
  };
  const portable = mapPaths(manifest, store);
  const entry = join(folder, nameOf(request, variant));
  mkdirSync(entry, { recursive: true });
  copyFileSync(binary, join(entry, WASM_FILE));
  copyFileSync(items, join(entry, basename(items)));
  const hash = hashOf([designKeyOf(request), portable.includes]);
  writeFileSync(join(entry, 'manifest.json'), JSON.stringify({ ...portable, hash }));
}
