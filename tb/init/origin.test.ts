import { createHash } from 'node:crypto';
import test, { type ExecutionContext } from 'ava';
import { UsageError } from '../base/usage-error.js';
import { project, setEnv } from '../compile/testing/project.js';
import { originSpec, vendor } from './origin.js';

const integrity = `sha512-${createHash('sha512').update('packed').digest('base64')}`;

function specOf(t: ExecutionContext, entry: object, files = {}) {
  const lock = JSON.stringify({ packages: { 'node_modules/canbench': entry } });
  const { path } = project(t, { 'app/node_modules/.package-lock.json': lock, ...files });
  return originSpec(path('app/node_modules/canbench'), path('app/bench'));
}

test('a tarball is named only while it is the one that was installed', (t) => {
  const entry = { resolved: 'file:../a ü.tgz', integrity };
  t.is(specOf(t, entry, { 'a ü.tgz': 'packed' }), 'file:../../a ü.tgz');
  t.is(specOf(t, entry, { 'a ü.tgz': 'packed again' }), undefined);
  t.is(specOf(t, entry), undefined);
});

test('a git URL keeps its commit', (t) => {
  t.is(specOf(t, { resolved: 'git+file:///src/canbench#abc' }), 'git+file:///src/canbench#abc');
});

test('an install that left no note has no origin', (t) => {
  t.is(specOf(t, {}), undefined);
});

test('a checkout is named by its path, unless npm would misread that', (t) => {
  t.is(originSpec('/src/canbench', '/src/bench'), 'file:../canbench');
  t.is(originSpec('/src/c#/canbench', '/src/bench'), undefined);
});

test.serial('a temporary folder that is missing is named, before anything is packed', async (t) => {
  const { path } = project(t, {});
  setEnv(t, { TMPDIR: path('gone') });
  await t.throwsAsync(vendor(path('canbench'), path('bench')), {
    instanceOf: UsageError,
    message: `cannot write ${path('gone')}: no such file or folder`,
  });
});
