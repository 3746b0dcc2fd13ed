import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** The nearest folder that holds `path`, from `start` upwards. */
export function folderAbove(start: string, path: string): string | undefined {
  if (existsSync(join(start, path))) return start;
  return start === dirname(start) ? undefined : folderAbove(dirname(start), path);
}
