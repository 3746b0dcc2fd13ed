// Opens the project that stored results came from.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../base/usage-error.js';
import { listedFilesHashOf, rtlHashOf, SHIPPED_RTL } from '../canfd/core-build.js';
import { releasedRtl } from '../canfd/project/released-rtl.js';
import { reportedCore } from '../canfd/project/reported-core.js';
import { readConfig } from '../project/ava/read-config.js';
import { reportedProject } from '../project/ava/reported-project.js';
import type { ReportedProject } from '../project/project.js';
import { candidateFolders, findByFiles } from '../regress/find-project.js';
import type { RunMerger } from '../regress/merge-runs.js';
import type { Run } from '../regress/write-run.js';
import { changedFiles } from '../results/project-record.js';

/** Coverage is shown on the sources, which must then be those of the runs. */
async function openCore(
  { project, rtl }: RunMerger,
  run: Run,
  given?: string,
): Promise<ReportedProject> {
  const known = (project ? candidateFolders(project) : []).filter((folder) =>
    existsSync(join(folder, 'canfd.f')),
  );
  const released = !given && rtl && run.coverage && (await releasedRtl(rtl.value));
  const found = (given ? [given] : [...known, released || SHIPPED_RTL]).find(
    // Release 0.1.0 hashed only the listed files.
    (folder) => [rtlHashOf, listedFilesHashOf].some((hash) => hash({ rtl: folder }) === rtl?.value),
  );
  const folder = found ?? given ?? SHIPPED_RTL;
  if (found || !rtl || !run.coverage) return reportedCore(folder);
  throw new UsageError(
    `${rtl.path} comes from different RTL than that in ${folder}; give its sources with --rtl`,
  );
}

/** `given` is the project's folder, if the user named it. */
export async function openStoredProject(
  merger: RunMerger,
  run: Run,
  given?: string,
): Promise<ReportedProject> {
  const { project } = merger;
  if (project?.record.type !== 'ava') return openCore(merger, run, given);
  const folder = findByFiles(given ? [given] : candidateFolders(project), run);
  for (const file of changedFiles(folder, run.findings ?? {})) {
    console.error(`warning: ${file} has changed since these runs`);
  }
  return reportedProject(folder, await readConfig(folder), project.record.tests);
}
