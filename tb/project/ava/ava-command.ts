// Finds the user's AVA and its configuration.
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { folderAbove } from '../../base/folder-above.js';
import { UsageError } from '../../base/usage-error.js';
import { checkExists } from '../../compile/file-list.js';

export const AVA_CONFIGS = ['ava.config.js', 'ava.config.cjs', 'ava.config.mjs'];
/** For a project whose own AVA has other work. */
export const RTL_AVA_CONFIG = 'ava.rtl.config.mjs';

export interface AvaCommand {
  /** The folder of the project's package.json. */
  readonly root: string;
  /** The folder of the package `ava`. */
  readonly installation: string;
  readonly program: string;
  /** The user's file. Without one, package.json has the configuration. */
  readonly config: string | undefined;
}

export type AvaConfig = Readonly<Record<string, unknown>>;

const manifestIn = (folder: string) =>
  JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8').trim());

/** As AVA does, it looks upwards as far as the root of the repository. */
function usualConfig(root: string): string | undefined {
  const last = folderAbove(root, '.git') ?? '/';
  for (let folder = root; ; folder = resolve(folder, '..')) {
    const found = [RTL_AVA_CONFIG, ...AVA_CONFIGS]
      .map((name) => join(folder, name))
      .find(existsSync);
    if (found || folder === last) return found;
  }
}

export function findAvaCommand(start: string, config?: string): AvaCommand {
  const root = folderAbove(start, 'package.json');
  if (!root) {
    throw new UsageError(`there is no package.json in ${start} or above. Run: canbench init`);
  }
  if (config !== undefined) checkExists(config, 'file');
  const holder = folderAbove(root, 'node_modules/ava/package.json');
  if (!holder) throw new UsageError(`${root} has no AVA. Run: npm install --save-dev ava`);
  const installation = join(holder, 'node_modules/ava');
  return {
    root,
    installation,
    program: join(installation, manifestIn(installation).bin.ava),
    config: config === undefined ? usualConfig(root) : resolve(config),
  };
}

/** For a configuration of ours that AVA loads, and that adds to the user's. */
export async function usersConfig(
  path: string | undefined,
  projectDir: string,
): Promise<AvaConfig> {
  if (path === undefined) return Object(manifestIn(projectDir).ava);
  const exported = (await import(pathToFileURL(path).href)).default;
  const config = typeof exported === 'function' ? await exported({ projectDir }) : exported;
  if (typeof config === 'object' && config !== null) return config;
  throw new Error(`${path} must export its configuration as the default`);
}

/** Our command never writes to AVA's standard input, which so ends only when the command does. */
export function endWithParent(cleanUp: () => void): void {
  process.stdin.resume().unref();
  process.stdin.on('end', () => {
    cleanUp();
    process.kill(0, 'SIGKILL');
  });
}
