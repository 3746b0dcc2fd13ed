import { readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { folderAbove } from './folder-above.js';

const HERE = import.meta.dirname;

/** The code runs from tb/ or from dist/tb/, while the RTL and the C++ stay where they are. */
export const PACKAGE_ROOT = folderAbove(HERE, 'package.json') ?? parse(HERE).root;

export function packageManifest(): { readonly version: string; readonly description: string } {
  return JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'));
}
