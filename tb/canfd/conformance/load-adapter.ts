import { extname } from 'node:path';
import { memoisedBy } from '../../base/memoised.js';
import { UsageError } from '../../base/usage-error.js';
import { checkAdapter } from '../../conformance/check-adapter.js';
import type { Adapter } from '../../conformance/public.js';
import { fileUrlOf, importUserModule } from '../../project/user-module.js';
import type { BuildOptions, CoreChoice } from '../core-build.js';
import { modelAdapter } from './model-adapter.js';
import { rtlAdapter } from './rtl-adapter.js';

export const RTL_ADAPTER = 'rtl';
export const MODEL_ADAPTER = 'model';

const EXTENSIONS = ['.js', '.mjs', '.ts', '.mts'];

async function importAdapter(file: string): Promise<Adapter<object>> {
  if (!EXTENSIONS.includes(extname(fileUrlOf(file)))) {
    throw new UsageError(`${file} is no adapter: its name must end in ${EXTENSIONS.join(', ')}`);
  }
  const module = await importUserModule(file);
  if (!module.default) throw new UsageError(`${file} must export its adapter as the default`);
  checkAdapter(module.default, file);
  return module.default;
}

async function load(
  name: string,
  core: CoreChoice,
  options?: BuildOptions,
): Promise<Adapter<object>> {
  if (name === RTL_ADAPTER) return rtlAdapter(core, options);
  return name === MODEL_ADAPTER ? modelAdapter(options) : importAdapter(name);
}

/** `name` is one of the adapters that ship, or a user's file. Each is loaded once per process. */
export const loadAdapter = memoisedBy(load, (name, core) => [name, core]);
