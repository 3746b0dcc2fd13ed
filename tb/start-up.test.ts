import { execFileSync } from 'node:child_process';
import test from 'ava';
import { PACKAGE_ROOT } from './base/package-root.js';

const LIST_PACKAGES = `
  await import('./dist/tb/index.js');
  const { cache } = (await import('node:module')).createRequire(import.meta.url);
  console.log(JSON.stringify(Object.keys(cache)));
`;

// Every rerun of every test file pays for each.
test('importing the library loads no CommonJS package but signal-exit', (t) => {
  const args = ['--input-type=module', '--eval', LIST_PACKAGES];
  const output = execFileSync(process.execPath, args, { cwd: PACKAGE_ROOT, encoding: 'utf8' });
  const packages = JSON.parse(output).map((path) => path.match(/.*node_modules\/([^/]+)/)[1]);
  t.deepEqual([...new Set(packages)], ['signal-exit']);
});
