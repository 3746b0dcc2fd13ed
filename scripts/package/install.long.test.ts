// Real installs outside the checkout, each with an empty build cache. They need the npm registry.
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import test, { type ExecutionContext } from 'ava';
import type { ProcessPromise } from 'zx';
import { PACKAGE_ROOT } from '../../tb/base/package-root.js';
import { cocotbPageTest } from './testing/cocotb-page.js';
import { blocksOf, readPage } from './testing/markdown.js';
import { snapshot } from './testing/snapshot.js';
import { followTutorial, shellIn } from './testing/tutorial.js';

const root = mkdtempSync(join(tmpdir(), 'canbench-install-'));
test.after.always(() => rmSync(root, { recursive: true }));
const repository = join(root, 'canbench');
const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
const tarball = join(root, `canbench-${version}.tgz`);

async function succeeds(t: ExecutionContext, command: ProcessPromise): Promise<string> {
  const { ok, stdout, stdall } = await command;
  t.true(ok, `${command.cmd}\n${stdall}`);
  return stdout;
}

function newProject(name: string) {
  const folder = join(root, `${name} prøject`);
  mkdirSync(folder);
  return { folder, shell: shellIn(folder) };
}

// Packing rebuilds dist/, which other tests are using. So it happens in a copy of the working tree.
test.before(async (t) => {
  const files = await succeeds(t, shellIn(PACKAGE_ROOT)`git ls-files -zco --exclude-standard`);
  for (const file of files
    .split('\0')
    .filter((name) => name !== 'node_modules' && existsSync(name))) {
    cpSync(file, join(repository, file));
  }
  const shell = shellIn(repository);
  const settings = ['user.name=test', 'user.email=test@invalid', 'commit.gpgsign=false'];
  const git = ['git', ...settings.flatMap((setting) => ['-c', setting])];
  await succeeds(t, shell`git init && git add . && ${git} commit --no-verify -m Copy`);
  symlinkSync(join(PACKAGE_ROOT, 'node_modules'), join(repository, 'node_modules'));
  await succeeds(t, shell`npm pack --pack-destination ${root}`);
});

const ORIGINS = { 'the tarball': tarball, 'a git URL': `git+${pathToFileURL(repository)}` };

for (const [name, origin] of Object.entries(ORIGINS)) {
  test.serial(`from ${name}, the tutorial, verify and the examples work`, async (t) => {
    const project = newProject(name);
    const { folder, shell } = project;
    const modules = join(folder, 'node_modules');
    const command = blocksOf(readPage('bench/tutorial'))[0].text.trim().split(' ').slice(0, -1);
    await succeeds(t, shell`${command} ${origin}`);

    // Init has npm install the project's tools, so only canbench's own folder can stay as it is.
    const own = snapshot(join(modules, 'canbench'));
    await followTutorial(t, project, ['Start a bench']);
    t.deepEqual(snapshot(join(modules, 'canbench')), own);

    const all = snapshot(modules);
    await followTutorial(t, project, ['Write a test', 'See it fail', 'Run a regression']);
    await succeeds(t, shell`npx canbench verify`);
    const results = JSON.parse(readFileSync(join(folder, 'build/report/results.json'), 'utf8'));
    t.true(results.passed > 100 && results.failed === 0);

    const examples = join(folder, 'test/examples');
    cpSync(join(modules, 'canbench/examples'), examples, { recursive: true });
    writeFileSync(join(examples, 'counter/cocotb.test.ts'), cocotbPageTest());
    await succeeds(t, shell`npx tsc && npx ava 'test/examples/**/*.test.ts'`);
    t.deepEqual(snapshot(modules), all);
  });
}

test.serial('a global install starts a project that outlives it', async (t) => {
  const { folder, shell } = newProject('global');
  const prefix = join(root, 'global');
  await succeeds(t, shell`npm install --global --prefix ${prefix} ${tarball}`);
  const printed = await succeeds(t, shell`${join(prefix, 'bin/canbench')} init bench`);
  t.regex(printed, /vendor\/canbench-\w+\.tgz/);
  rmSync(prefix, { recursive: true });
  t.regex(await succeeds(t, shellIn(join(folder, 'bench'))`npm test`), /2 tests passed/);
});
