import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { memoisedBy } from '../base/memoised.js';
import { type OptionNames, unknownOptions } from '../base/options.js';
import type { Build, Design, UntypedPorts, Variant } from '../sim/index.js';
import { chooseBackend, findBuild } from './backend.js';
import type { Built } from './cache/design-cache.js';
import { unlessHandedOver } from './cache/handover.js';
import type { CoverageOptions } from './coverage/coverage-options.js';
import { CompileError } from './errors.js';
import { type CompileOptions, resolveRequest, sourceDirOf } from './request.js';
import { variantOf } from './variant.js';

const require = createRequire(import.meta.url);

const OPTIONS: OptionNames<CompileOptions> = {
  sources: true,
  top: true,
  parameters: true,
  defines: true,
  includeDirs: true,
  signals: true,
  pullUps: true,
  ignoreDelays: true,
  verilatorArgs: true,
  baseDir: true,
  waves: true,
  coverage: true,
  backend: true,
  onProgress: true,
};
const MAX_WARNINGS = 10;
const COVERAGE_OPTIONS: OptionNames<CoverageOptions> = { reset: true, stateMachines: true };

function warnOfUnknownOptions(options: CompileOptions): void {
  const coverage = typeof options.coverage === 'object' ? options.coverage : undefined;
  const warnings = [
    ...unknownOptions('compile', options, OPTIONS),
    ...unknownOptions("compile's coverage", coverage ?? {}, COVERAGE_OPTIONS),
  ];
  for (const warning of warnings) console.error(`canbench: ${warning}`);
}

/** Also for a design from the cache, since its results are in doubt at every run. */
function warnOfDesign({ warnings = [] }: Built): void {
  const more = warnings.length - MAX_WARNINGS;
  for (const warning of warnings.slice(0, MAX_WARNINGS)) console.error(`canbench: ${warning}`);
  if (more > 0) console.error(`canbench: and ${more} more of that kind`);
}

function loadAddon(binary: string) {
  try {
    return require(binary);
  } catch (error) {
    const advice = 'Delete its folder to build it again';
    throw new CompileError(`cannot load the built design: ${(error as Error).message}. ${advice}`);
  }
}

async function open({ binary, items, isPlain, imports, paths = [] }: Built): Promise<Build> {
  const addon = binary.endsWith('.wasm')
    ? await (await import('./wasm/load.js')).loadWasm(binary, paths)
    : loadAddon(binary);
  return {
    open: addon.open,
    isPlain,
    imports,
    coverageItems: JSON.parse(readFileSync(items, 'utf8')),
  };
}

/** A prebuilt variant and one that is built here have only their sources in common. */
function isSameDesign(a: Built, b: Built): boolean {
  return a.isPrebuilt === b.isPrebuilt ? a.hash === b.hash : a.sourceHash === b.sourceHash;
}

/** Turns RTL into a design that `simulate` can run, or finds it in the cache. */
export async function compile<Ports = UntypedPorts>(
  options: CompileOptions,
): Promise<Design<Ports>> {
  warnOfUnknownOptions(options);
  const request = resolveRequest(options);
  const backend = chooseBackend(options.backend);
  const build = (wanted: Variant) => {
    const variant = variantOf(options, wanted);
    return unlessHandedOver([request, variant, options.backend], () =>
      findBuild(backend, request, variant, options.onProgress),
    );
  };
  const keyOf = ({ waves, coverage = false }: Variant) => `${waves} ${coverage}`;
  const firstVariant = { waves: options.waves ?? false, coverage: Boolean(options.coverage) };
  const first = await build(firstVariant);
  warnOfDesign(first);
  const load = async (variant: Variant) => {
    const built = keyOf(variant) === keyOf(firstVariant) ? first : await build(variant);
    if (isSameDesign(built, first)) return open(built);
    throw new CompileError(`the sources of ${request.top} have changed since it was compiled`);
  };
  return {
    top: request.top,
    hash: first.hash,
    sourceHash: first.sourceHash,
    sourceDir: sourceDirOf(request),
    ports: first.ports,
    omittedPorts: first.omittedPorts,
    load: memoisedBy(load, keyOf),
  };
}
