// Finds the project of stored results, also when either has been moved, as happens in CI.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { withParents } from '../base/folder-above.js';
import { UsageError } from '../base/usage-error.js';
import { changedFiles, type ProjectRecord } from '../results/project-record.js';
import type { Run } from './write-run.js';

export interface StoredProject {
  readonly record: ProjectRecord;
  /** The folder of results that it was read from. */
  readonly results: string;
}

/** The folders that may be the project's, the likeliest first. */
export function candidateFolders({ record: { folder }, results }: StoredProject): string[] {
  const around = (start: string): string[] =>
    withParents(resolve(start)).flatMap((each) => [resolve(each, folder.fromWorkingFolder), each]);
  const moved = resolve(results, folder.fromResults);
  return [...new Set([...around('.'), moved, ...around(results), folder.absolute])];
}

/** The candidate with the fewest edits since the runs. No file that coverage is shown on may have one. */
export function findByFiles(
  candidates: readonly string[],
  { findings = {}, coverage }: Run,
): string {
  const files = Object.keys(findings.files ?? {});
  // Files outside the project may be found from other folders as well.
  const own = files.filter((file) => !file.startsWith('..'));
  const [best] = candidates
    .filter((folder) => own.length === 0 || own.some((file) => existsSync(resolve(folder, file))))
    .map((folder) => ({ folder, changed: changedFiles(folder, findings) }))
    .sort((a, b) => a.changed.length - b.changed.length);
  const advice = "run this in the project's folder, or give that with --project";
  if (!best) throw new UsageError(`The project with ${own[0]} was not found; ${advice}`);
  const shown = new Set(coverage?.items().map(({ file }) => file));
  const edited = best.changed.find((file) => shown.has(file));
  if (edited === undefined) return best.folder;
  throw new UsageError(
    `${resolve(best.folder, edited)} is not the file that the runs simulated, so their coverage cannot be shown on it; restore it, or give their sources with --project`,
  );
}
