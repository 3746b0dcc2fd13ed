import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ExecutionContext } from 'ava';

/** Writes a file into a new folder that lasts as long as the test. */
export function scratchFile(t: ExecutionContext, name: string, content: string | Uint8Array) {
  const folder = mkdtempSync(join(tmpdir(), 'coverage '));
  t.teardown(() => rmSync(folder, { recursive: true }));
  const path = join(folder, name);
  writeFileSync(path, content);
  return { folder, path };
}
