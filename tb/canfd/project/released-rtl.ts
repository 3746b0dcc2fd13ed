// Stored coverage needs the sources and waivers that it was made with, which an upgrade replaces.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Cache } from '../../compile/cache/cache.js';
import { SHIPPED_RTL } from '../core-build.js';

/** By the hash in their results. Each archive is `git archive` of that release's rtl/. */
export const RELEASED_RTL = new Map([['ee2f9c93a5f4d931a255e479f211a52a', 'release-0.1.0.tar.gz']]);

/** A folder with the RTL of an earlier release, if the hash is of one. */
export async function releasedRtl(hash: string): Promise<string | undefined> {
  const archive = RELEASED_RTL.get(hash);
  if (!archive) return undefined;
  const cache = new Cache();
  const folder = join(cache.root, 'sources', hash);
  if (existsSync(folder)) return folder;
  await cache.withScratch(async (scratch) => {
    await promisify(execFile)('tar', ['-xzf', join(SHIPPED_RTL, archive)], { cwd: scratch });
    await cache.publish(scratch, folder);
  });
  return folder;
}
