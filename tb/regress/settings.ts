import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../base/package-root.js';
import { hashOf } from '../compile/cache/cache.js';
import type { NamedJob } from '../project/job-kind.js';
import type { ProjectSettings } from '../project/project.js';
import type { Settings } from './journal.js';

const TESTS_NAMED = 3;

/** All that decides the results. Stored journals and shards depend on the names and their order. */
export function settingsOf(
  given: ProjectSettings,
  jobs: readonly NamedJob[],
  { seed, waves }: { readonly seed: number; readonly waves?: boolean },
): Settings {
  const names = [...new Set(jobs.map(({ name }) => name))];
  const manifest = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'));
  const entries = Object.entries({
    'The version of canbench': manifest.version,
    ...given,
    '--test':
      names.length <= TESTS_NAMED
        ? names.join(', ')
        : `${names.length} tests (${hashOf(names).slice(0, 8)})`,
    '--seed': seed,
    '--waves': waves,
  }).filter(([, value]) => value || value === 0);
  return Object.fromEntries(
    entries.map(([name, value]) => [name, value === true ? 'given' : `${value}`]),
  );
}
