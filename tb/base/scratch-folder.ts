import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { accessing } from './file-error.js';

export function makeScratchFolder(prefix = 'canbench-'): string {
  return accessing('write', tmpdir(), () => mkdtempSync(join(tmpdir(), prefix)));
}

/** Lends `work` an empty folder. */
export async function inScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = makeScratchFolder();
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
