import { existsSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { Command } from 'commander';
import { unlessAborted } from '../../base/abort.js';
import { UsageError } from '../../base/usage-error.js';
import { findAvaCommand } from '../../project/ava/ava-command.js';
import { Reruns } from '../../watch/reruns.js';
import { type Change, watchSources } from '../../watch/sources.js';
import { withInterrupt } from '../interrupt.js';
import { collect } from '../options.js';

interface WatchOptions {
  readonly match?: readonly string[];
  readonly config?: string;
  readonly also?: readonly string[];
}

function describe([first, ...others]: readonly Change[]): string {
  const more = others.length > 0 ? ` and ${others.length} more` : '';
  return `\nChanged: ${relative('.', first.path)}${more}`;
}

async function watch(files: string[], options: WatchOptions, signal: AbortSignal): Promise<void> {
  const { also = [], match = [] } = options;
  const absent = also.find((path) => !existsSync(path));
  if (absent !== undefined) throw new UsageError(`cannot watch ${absent}: no such file or folder`);
  const { root, program, config } = findAvaCommand(process.cwd(), options.config);
  const args = [program, ...match.map((pattern) => `--match=${pattern}`), ...files];
  const roots = [root, ...also, config ?? []].flat().map((path) => resolve(path));

  let fail: (error: Error) => void = () => {};
  const failure = new Promise<never>((_, reject) => {
    fail = reject;
  });
  // It may reject before anything waits for it.
  failure.catch(() => {});
  const reruns = new Reruns({ args, config });
  const rerun = (changes: readonly Change[]): void => {
    if (changes.length > 0) console.error(describe(changes));
    reruns.start(changes).catch(fail);
  };
  const stopWatching = await watchSources(roots, {
    onChanges: rerun,
    onError: ({ message }) => fail(new UsageError(`cannot watch the sources: ${message}`)),
  });
  const keys = createInterface({ input: process.stdin }).on('line', () => rerun([]));
  try {
    rerun([]);
    await unlessAborted(failure, signal);
  } finally {
    keys.close();
    process.stdin.destroy();
    await Promise.all([stopWatching(), reruns.stop()]);
  }
}

export function watchCommand(): Command {
  return new Command('watch')
    .description('run the AVA tests of your bench, and again whenever a source is saved')
    .argument('[files...]', 'test files, folders or globs (default: all)')
    .option('--match <pattern>', 'only tests with such a title; may be repeated', collect)
    .option('--config <file>', "AVA's configuration (default: the project's)")
    .option('--also <path>', 'one more folder or file to watch; may be repeated', collect)
    .action((files, options) => withInterrupt((signal) => watch(files, options, signal)));
}
