import { packageManifest } from '../base/package-root.js';
import { hashOf } from '../compile/cache/cache.js';
import type { Project, TestRun } from '../project/project.js';
import type { Settings } from './journal.js';
import type { RegressionOptions } from './regression.js';

const TESTS_NAMED = 3;

/** All that decides the results. Stored journals and shards depend on the names and their order. */
export function settingsOf(
  { command, settings }: Pick<Project, 'command' | 'settings'>,
  jobs: readonly TestRun[],
  { seed, seeds, matrix, coverage, waves }: RegressionOptions,
): Settings {
  const names = [...new Set(jobs.map(({ name }) => name))];
  const entries = Object.entries({
    'The version of canbench': packageManifest().version,
    'The command': command,
    ...settings,
    '--seeds': seeds,
    '--matrix': matrix,
    '--coverage': coverage,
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
