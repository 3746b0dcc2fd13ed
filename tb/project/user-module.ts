import { realpathSync, statSync } from 'node:fs';
import { register } from 'node:module';
import { extname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { fileError } from '../base/file-error.js';
import { isUsageError, UsageError } from '../base/usage-error.js';
import type { HookData } from './resolve-hook.js';

/** This code runs from its source or from dist/. */
function sibling(path: string): string {
  return new URL(path + extname(import.meta.url), import.meta.url).href;
}

export function fileUrlOf(file: string): string {
  try {
    if (statSync(file).isDirectory()) throw { code: 'EISDIR' };
    return pathToFileURL(realpathSync(file)).href;
  } catch (cause) {
    throw fileError('read', file, cause);
  }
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
  register<HookData>(sibling('./resolve-hook'), { data: { url, entries } });

  return import(url).catch((error: unknown) => {
    if (isUsageError(error)) throw error;
    throw new UsageError(`cannot load ${file}: ${error}`);
  });
}
