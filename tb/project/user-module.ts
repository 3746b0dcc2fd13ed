import { realpathSync, statSync } from 'node:fs';
import Module from 'node:module';
import { extname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { accessing } from '../base/file-error.js';
import { isUsageError, UsageError } from '../base/usage-error.js';
import { type HookData, initialize, resolve } from './resolve-hook.js';

/** This code runs from its source or from dist/. */
function sibling(path: string): string {
  return new URL(path + extname(import.meta.url), import.meta.url).href;
}

/** Node 26 warns of `register`, and only the last releases of 22 and 24 can do without it. */
function addResolveHook(data: HookData): void {
  if (Number.parseInt(process.versions.node, 10) < 25) {
    Module.register(sibling('./resolve-hook'), { data });
    return;
  }
  initialize(data);
  (Module as unknown as { registerHooks(hooks: object): void }).registerHooks({ resolve });
}

export function fileUrlOf(file: string): string {
  return accessing('read', file, () => {
    if (statSync(file).isDirectory()) throw { code: 'EISDIR' };
    return pathToFileURL(realpathSync(file)).href;
  });
}

/** Imports a user's file, whose imports of canbench get the one that is running. */
export async function importUserModule(file: string) {
  const url = fileUrlOf(file);
  if (extname(file).endsWith('ts')) (await import('tsx/esm/api')).register({ tsconfig: false });
  const entries = {
    canbench: sibling('../index'),
    'canbench/model': sibling('../../model/index'),
    'canbench/conformance': sibling('../conformance/public'),
  };
  addResolveHook({ url, entries });

  return import(url).catch((error: unknown) => {
    if (isUsageError(error)) throw error;
    throw new UsageError(`cannot load ${file}: ${error}`);
  });
}
