// Where the running canbench came from. It is on no registry, so a project must name that place.
import { createHash } from 'node:crypto';
import { cpSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { orUndefined } from '../base/file-error.js';
import { inScratchFolder } from '../base/scratch-folder.js';
import { UsageError } from '../base/usage-error.js';
import { hashFile } from '../compile/cache/cache.js';
import { runTool } from '../compile/toolchain/run-tool.js';

interface LockEntry {
  readonly resolved?: string;
  readonly integrity?: string;
}

const NODE_MODULES = `${sep}node_modules${sep}`;

/** What npm noted when it installed the package. Global installs and other installers leave none. */
function lockEntry(installer: string, packageRoot: string): LockEntry {
  const path = join(installer, 'node_modules/.package-lock.json');
  const lock = orUndefined(() => JSON.parse(readFileSync(path, 'utf8')));
  return lock?.packages?.[relative(installer, packageRoot)] ?? {};
}

function isUnchanged(path: string, integrity = ''): boolean {
  if (!existsSync(path)) return false;
  if (statSync(path).isDirectory()) return true;
  return integrity.includes(createHash('sha512').update(readFileSync(path)).digest('base64'));
}

/** Undefined for a path that npm would read as a URL with more parts. */
function fileSpec(project: string, path: string): string | undefined {
  const way = relative(project, path) || '.';
  return /[#%?\\]/.test(way) ? undefined : `file:${way}`;
}

/** The tarball, git URL or folder, as `project` must name it. Undefined if it is gone or unknown. */
export function originSpec(packageRoot: string, project: string): string | undefined {
  if (!packageRoot.includes(NODE_MODULES)) return fileSpec(project, packageRoot);
  const installer = packageRoot.slice(0, packageRoot.indexOf(NODE_MODULES));
  const { resolved, integrity } = lockEntry(installer, packageRoot);
  if (!resolved?.startsWith('file:')) return resolved;
  const path = resolve(installer, resolved.slice('file:'.length));
  return isUnchanged(path, integrity) ? fileSpec(project, path) : undefined;
}

/** Packs the running canbench into the project, and gives the tarball's path there. */
export function vendor(packageRoot: string, project: string): Promise<string> {
  return inScratchFolder(async (scratch) => {
    const args = ['pack', '--ignore-scripts', '--pack-destination', scratch];
    const { ok, errors } = await runTool('npm', args, packageRoot);
    if (!ok) throw new UsageError(`cannot pack ${packageRoot} for the project: ${errors.trim()}`);
    const tarball = join(scratch, readdirSync(scratch)[0]);
    const path = `vendor/canbench-${hashFile(tarball)?.slice(0, 8)}.tgz`;
    cpSync(tarball, join(project, path));
    return path;
  });
}
