// Finds the user's project, its AVA and its configuration.
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { folderAbove } from '../base/folder-above.js';
import { UsageError } from '../base/usage-error.js';
import { checkExists } from '../compile/file-list.js';
import { AVA_CONFIGS, RTL_AVA_CONFIG } from '../init/templates.js';

export interface AvaCommand {
  /** The folder of the project's package.json. */
  readonly root: string;
  /** AVA's program, and then its arguments. */
  readonly args: readonly string[];
  readonly config: string | undefined;
}

export interface Selection {
  readonly files: readonly string[];
  readonly match?: readonly string[];
  readonly config?: string;
}

function avaProgram(root: string): string {
  const folder = folderAbove(root, 'node_modules/ava/package.json');
  if (!folder) throw new UsageError(`${root} has no AVA. Run: npm install --save-dev ava`);
  const ava = join(folder, 'node_modules/ava');
  return join(ava, JSON.parse(readFileSync(join(ava, 'package.json'), 'utf8')).bin.ava);
}

export function findAvaCommand({ files, match = [], config }: Selection): AvaCommand {
  const root = folderAbove(process.cwd(), 'package.json');
  if (!root) throw new UsageError('there is no package.json here or above. Run: canbench init');
  if (config !== undefined) checkExists(config, 'file');
  const usual = [RTL_AVA_CONFIG, ...AVA_CONFIGS].map((name) => join(root, name));
  return {
    root,
    args: [avaProgram(root), ...match.map((pattern) => `--match=${pattern}`), ...files],
    config: config === undefined ? usual.find(existsSync) : resolve(config),
  };
}
