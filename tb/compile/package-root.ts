import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';

function findRoot(folder: string): string {
  const isRoot = existsSync(join(folder, 'package.json')) || folder === dirname(folder);
  return isRoot ? folder : findRoot(dirname(folder));
}

/** The code runs from tb/ or from dist/tb/, while the RTL and the C++ stay where they are. */
export const PACKAGE_ROOT = findRoot(import.meta.dirname);
