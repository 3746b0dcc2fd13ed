import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Build, Design, UntypedPorts, Variant } from '../sim/index.js';
import { type Built, findOrBuild } from './design-cache.js';
import { CompileError } from './errors.js';
import { type CompileOptions, resolveRequest, sourceDirOf } from './request.js';

const require = createRequire(import.meta.url);

function open({ addon, items }: Built): Build {
  return { open: require(addon).open, coverageItems: JSON.parse(readFileSync(items, 'utf8')) };
}

/** Turns RTL into a design that `simulate` can run, or finds it in the cache. */
export async function compile<Ports = UntypedPorts>(
  options: CompileOptions,
): Promise<Design<Ports>> {
  const request = resolveRequest(options);
  const settings = typeof options.coverage === 'object' ? options.coverage : {};
  const build = ({ waves, coverage }: Variant) =>
    findOrBuild(
      request,
      { waves, coverage: coverage ? settings : undefined },
      options.onProgress ?? (() => {}),
    );
  const keyOf = ({ waves, coverage = false }: Variant) => `${waves} ${coverage}`;
  const firstVariant = { waves: options.waves ?? false, coverage: Boolean(options.coverage) };
  const first = await build(firstVariant);
  const load = async (variant: Variant) => {
    const built = keyOf(variant) === keyOf(firstVariant) ? first : await build(variant);
    if (built.hash === first.hash) return open(built);
    throw new CompileError(`the sources of ${request.top} have changed since it was compiled`);
  };
  const loaded = new Map<string, Promise<Build>>();
  return {
    top: request.top,
    hash: first.hash,
    sourceHash: first.sourceHash,
    sourceDir: sourceDirOf(request),
    ports: first.ports,
    load(variant) {
      const loading = loaded.get(keyOf(variant)) ?? load(variant);
      loaded.set(keyOf(variant), loading);
      return loading;
    },
  };
}
