import { realpathSync, statSync } from 'node:fs';
import { register } from 'node:module';
import { extname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { fileError } from '../../base/file-error.js';
import { isUsageError, UsageError } from '../../base/usage-error.js';
import { checkAdapter } from '../../conformance/check-adapter.js';
import type { Adapter } from '../../conformance/public.js';
import type { BuildOptions, CoreChoice } from '../core-build.js';
import { modelAdapter } from './model-adapter.js';
import type { HookData } from './resolve-hook.js';
import { rtlAdapter } from './rtl-adapter.js';

export const RTL_ADAPTER = 'rtl';
export const MODEL_ADAPTER = 'model';

const EXTENSIONS = ['.js', '.mjs', '.ts', '.mts'];

/** This code runs from its source or from dist/. */
function sibling(path: string): string {
  return new URL(path + extname(import.meta.url), import.meta.url).href;
}

function urlOf(file: string): string {
  try {
    if (statSync(file).isDirectory()) throw { code: 'EISDIR' };
    return pathToFileURL(realpathSync(file)).href;
  } catch (cause) {
    throw fileError('read', file, cause);
  }
}

/** Imports a user's file, whose imports of canbench get the one that is running. */
export async function importUserModule(file: string) {
  const adapter = urlOf(file);
  if (extname(file).endsWith('ts')) (await import('tsx/esm/api')).register({ tsconfig: false });
  const entries = {
    canbench: sibling('../../index'),
    'canbench/model': sibling('../../../model/index'),
    'canbench/conformance': sibling('../../conformance/public'),
  };
  register<HookData>(sibling('./resolve-hook'), { data: { adapter, entries } });

  return import(adapter).catch((error: unknown) => {
    if (isUsageError(error)) throw error;
    throw new UsageError(`cannot load ${file}: ${error}`);
  });
}

async function importAdapter(file: string): Promise<Adapter<object>> {
  if (!EXTENSIONS.includes(extname(urlOf(file)))) {
    throw new UsageError(`${file} is no adapter: its name must end in ${EXTENSIONS.join(', ')}`);
  }
  const module = await importUserModule(file);
  if (!module.default) throw new UsageError(`${file} must export its adapter as the default`);
  checkAdapter(module.default, file);
  return module.default;
}

const loaded = new Map<string, Promise<Adapter<object>>>();

/** `name` is one of the adapters that ship, or a user's file. Each is loaded once per process. */
export function loadAdapter(
  name: string,
  core: CoreChoice,
  options?: BuildOptions,
): Promise<Adapter<object>> {
  const load = async (): Promise<Adapter<object>> => {
    if (name === RTL_ADAPTER) return rtlAdapter(core, options);
    return name === MODEL_ADAPTER ? modelAdapter(options) : importAdapter(name);
  };
  const key = JSON.stringify([name, core]);
  const adapter = loaded.get(key) ?? load();
  loaded.set(key, adapter);
  return adapter;
}
