// Tests are not type-checked, so a claim about types needs a run of tsc.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { ExecutionContext } from 'ava';
import { PACKAGE_ROOT } from '../base/package-root.js';

/** tsc must refuse the lines of this file that end in `// refused`, and nothing else. */
export function checkRefusedLines(t: ExecutionContext, path: string): void {
  const name = basename(path);
  const types = ['--types', 'node', '--typeRoots', join(PACKAGE_ROOT, 'node_modules/@types')];
  const flags = [
    '--ignoreConfig',
    '--noEmit',
    '--strict',
    '--skipLibCheck',
    '--module',
    'nodenext',
  ];
  const tsc = join(PACKAGE_ROOT, 'node_modules/.bin/tsc');
  const options = { cwd: dirname(path), encoding: 'utf8' } as const;
  const { stdout } = spawnSync(tsc, [...flags, ...types, name], options);
  const refused = readFileSync(path, 'utf8')
    .split('\n')
    .flatMap((line, index) => (line.endsWith('// refused') ? `${name}(${index + 1}` : []));
  t.deepEqual(stdout.match(/^\S+\(\d+/gm), refused, stdout);
}
