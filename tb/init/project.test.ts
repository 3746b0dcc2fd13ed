import { chmodSync, readFileSync, statSync } from 'node:fs';
import test, { type ExecutionContext } from 'ava';
import fc from 'fast-check';
import { project } from '../compile/testing/project.js';
import { Project } from './project.js';

/** Does to a folder what init does, without a design. */
async function configure(folder: string): Promise<void> {
  const bench = new Project(folder);
  const module = `${bench.testFolder}/a.ts`;
  if (!bench.manifest.builds) bench.manifest.addBuild(`canbench build a.v --top a --out ${module}`);
  await bench.configure();
}

function folderWith(t: ExecutionContext, files: Record<string, string>) {
  const made = project(t, files);
  return { ...made, read: (name: string) => readFileSync(made.path(name), 'utf8') };
}

const THEIR_FILES = [
  '.gitignore',
  'tsconfig.json',
  'ava.config.js',
  'ava.config.mjs',
  'ava.rtl.config.mjs',
  'test/own.js',
  'test/package.json',
  'test-rtl/tsconfig.json',
];
const table = (keys: string[], value: string) =>
  fc.subarray(keys).map((chosen) => Object.fromEntries(chosen.map((key) => [key, value])));
const manifests = fc.record(
  {
    type: fc.constantFrom('module', 'commonjs'),
    scripts: table(['test', 'posttest', 'lint'], 'ava theirs'),
    dependencies: table(['tsx', 'canbench', 'left'], '1.0.0'),
    devDependencies: table(['ava', 'typescript'], '2.0.0'),
    ava: fc.constant({ files: ['theirs'] }),
  },
  { requiredKeys: [], noNullPrototype: true },
);

test('whatever a project has, it keeps; and a second run changes nothing', async (t) => {
  const keeps = fc.asyncProperty(table(THEIR_FILES, 'theirs'), manifests, async (files, fields) => {
    const { folder, read } = folderWith(t, { ...files, 'package.json': JSON.stringify(fields) });
    await configure(folder);
    for (const name of Object.keys(files)) t.is(read(name), 'theirs');
    const text = read('package.json');
    const saved = JSON.parse(text);
    for (const [name, value] of Object.entries(fields)) {
      t.deepEqual(saved[name], typeof value === 'string' ? value : { ...saved[name], ...value });
    }
    t.regex(saved.scripts['test:rtl'] ?? saved.scripts.test, /build:rtl && tsc.* && ava/);

    await configure(folder);
    t.is(read('package.json'), text);
  });
  await fc.assert(keeps, { seed: 1, numRuns: 40 });
});

test('package.json keeps its indentation, line ends and mode', async (t) => {
  const { folder, path, read } = folderWith(t, { 'package.json': '\ufeff{\r\n\t"name": "a"\r\n}' });
  chmodSync(path('package.json'), 0o600);
  await configure(folder);
  t.regex(read('package.json'), /^{\r\n\t"name": "a",\r\n\t"scripts"/);
  t.is(statSync(path('package.json')).mode & 0o777, 0o600);
});
