// Modules that ship in the package. They are found by what went into them, never by where it was.
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { PACKAGE_ROOT } from '../../base/package-root.js';
import { hashFile, hashOf } from '../cache/cache.js';
import {
  type Built,
  FORMAT,
  findOrBuild,
  type Manifest,
  readEntry,
} from '../cache/design-cache.js';
import { KERNEL_DIR } from '../cxx/target.js';
import { CompileError } from '../errors.js';
import { referencedFiles } from '../referenced-files.js';
import { type CompileOptions, type Request, resolveRequest, sourceDirOf } from '../request.js';
import { chosenPlainMode } from '../toolchain/plain-mode.js';
import { type BuildVariant, variantOf } from '../variant.js';
import { VERILATOR_FLAGS } from '../verilator/flags.js';
import { WASM_FILE, wasmKernelKey, wasmTarget } from './wasm-target.js';

export function prebuiltDir(): string {
  return resolve(process.env.CANBENCH_PREBUILT || join(PACKAGE_ROOT, 'dist/prebuilt'));
}

function designKeyOf(request: Request): string {
  const paths = [...request.files, ...referencedFiles(request)];
  const files = paths.map((path) => [basename(path), hashFile(path)]);
  const portable = { ...request, files, includeDirs: request.includeDirs.length };
  return hashOf([FORMAT, VERILATOR_FLAGS, wasmKernelKey(), portable, chosenPlainMode() === true]);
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

/** Builds the variant that the options ask for, and puts it into `folder` without this machine's paths. */
export async function prebuild(folder: string, options: CompileOptions): Promise<void> {
  const request = resolveRequest(options);
  const variant = variantOf(options);
  const name = nameOf(request, variant);
  const built = await findOrBuild(await wasmTarget(), request, variant, options.onProgress);
  const { binary, items, ...manifest } = built;
  const refuse = (reason: string) =>
    new CompileError(`${request.top} cannot be prebuilt: ${reason}`);
  if (name !== nameOf(request, variant)) throw refuse('it was edited meanwhile');
  const module = readFileSync(binary);
  const leaked = [...request.files, KERNEL_DIR].find((path) => module.includes(path));
  if (leaked) throw refuse(`its module names ${leaked}`);

  const anchors = anchorsOf(request);
  const store = (path: string): string => {
    const index = anchors.findIndex((anchor) => `${path}/`.startsWith(`${anchor}/`));
    if (index >= 0) return join(`${index}`, relative(anchors[index], path));
    throw refuse(`${path} is outside its folders`);
  };
  const portable = mapPaths(manifest, store);
  const entry = join(folder, name);
  mkdirSync(entry, { recursive: true });
  writeFileSync(join(entry, WASM_FILE), module);
  copyFileSync(items, join(entry, basename(items)));
  const hash = hashOf([designKeyOf(request), portable.includes]);
  writeFileSync(join(entry, 'manifest.json'), JSON.stringify({ ...portable, hash }));
}
