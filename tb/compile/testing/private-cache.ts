import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import test from 'ava';
import { probeOn } from '../../sim/testing/probe.js';
import { onEachBackend } from '../../testing/backends.js';
import { Cache } from '../cache/cache.js';

/** Gives this test file a cache with an awkward name, and with nothing but the runtime in it. */
export async function usePrivateCache(): Promise<string> {
  await onEachBackend(probeOn);
  const cache = mkdtempSync(join(tmpdir(), "canbench's cäche 缓存 $HOME "));
  cpSync(join(new Cache().root, 'runtime'), join(cache, 'runtime'), { recursive: true });
  process.env.CANBENCH_CACHE = cache;
  test.after.always(() => rmSync(cache, { recursive: true, maxRetries: 5 }));
  return cache;
}
