import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** `start`, and then each folder around it. */
export function withParents(start: string): string[] {
  return start === dirname(start) ? [start] : [start, ...withParents(dirname(start))];
}

/** The nearest folder that holds `path`, from `start` upwards. */
export function folderAbove(start: string, path: string): string | undefined {
  return withParents(start).find((folder) => existsSync(join(folder, path)));
}
