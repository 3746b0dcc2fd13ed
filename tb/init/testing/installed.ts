import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { ExecutionContext } from 'ava';
import { PACKAGE_ROOT } from '../../base/package-root.js';
import { canbench, run } from '../../cli/testing/run-cli.js';
import { Cache } from '../../compile/cache/cache.js';
import { project } from '../../compile/testing/project.js';

const env = { CANBENCH_CACHE: new Cache().root };

/** A folder `bench` inside a project that has canbench and the tools installed. */
export function installed(t: ExecutionContext, files: Record<string, string> = {}) {
  const { path, write } = project(t, files);
  mkdirSync(path('node_modules/.bin'), { recursive: true });
  symlinkSync(PACKAGE_ROOT, path('node_modules/canbench'));
  symlinkSync(join(PACKAGE_ROOT, 'bin/canbench.js'), path('node_modules/.bin/canbench'));
  for (const name of ['@types', 'ava', 'tsx', 'typescript', '.bin/ava', '.bin/tsc']) {
    symlinkSync(join(PACKAGE_ROOT, 'node_modules', name), path(`node_modules/${name}`));
  }
  const read = (name: string) => readFileSync(path(name), 'utf8');
  return {
    path,
    read,
    write,
    env,
    edit: (name: string, from: string, to: string) => write(name, read(name).replace(from, to)),
    init: (...args: string[]) => canbench(['init', path('bench'), '--no-install', ...args], env),
    npmTest: () => run('npm', ['--prefix', path('bench'), 'test'], env),
  };
}
