import { createRequire } from 'node:module';
import type { Design, UntypedPorts, Variant } from '../sim/index.js';
import { findOrBuild } from './design-cache.js';
import { CompileError } from './errors.js';
import { type CompileOptions, resolveRequest } from './request.js';

const require = createRequire(import.meta.url);

/** Turns RTL into a design that `simulate` can run, or finds it in the cache. */
export async function compile<Ports = UntypedPorts>(
  options: CompileOptions,
): Promise<Design<Ports>> {
  const request = resolveRequest(options);
  const build = (variant: Variant) =>
    findOrBuild(request, variant, options.onProgress ?? (() => {}));
  const firstVariant: Variant = { waves: options.waves ?? false };
  const first = await build(firstVariant);
  const builds = new Map([[JSON.stringify(firstVariant), Promise.resolve(first)]]);
  return {
    top: request.top,
    hash: first.hash,
    ports: first.ports,
    async load(variant) {
      const key = JSON.stringify(variant);
      const building = builds.get(key) ?? build(variant);
      builds.set(key, building);
      const { hash, addon } = await building;
      if (hash !== first.hash) {
        throw new CompileError(`the sources of ${request.top} have changed since it was compiled`);
      }
      return require(addon);
    },
  };
}
