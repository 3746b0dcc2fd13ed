import { lstatSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

/** The time of each entry's last change. A folder's also shows a file that came and went. */
export function snapshot(path: string, times: Record<string, bigint> = {}): Record<string, bigint> {
  const stats = lstatSync(path, { bigint: true });
  times[path] = stats.ctimeNs;
  if (stats.isDirectory()) for (const name of readdirSync(path)) snapshot(join(path, name), times);
  return times;
}
