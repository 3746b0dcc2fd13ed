import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { scratchFolder } from '../cli/testing/run-cli.js';
import { hashOf } from '../compile/cache/cache.js';
import { CoverageDatabase } from '../coverage/index.js';
import { candidateFolders, findByFiles } from './find-project.js';
import { passedTest } from './testing/run-folders.js';

const FILES = { 'a.sv': 'module a;', 'a.test.ts': 'test()' };
const files = Object.fromEntries(
  Object.entries(FILES).map(([name, text]) => [name, hashOf(Buffer.from(text))]),
);
const coverage = new CoverageDatabase();
const line = { kind: 'line', scope: 'a', name: 'block', file: 'a.sv', line: 1 };
coverage.add({ items: [line], counts: [1] }, passedTest(1));
const run = { findings: { files }, coverage };

function project(edits = {}, folder = scratchFolder()) {
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries({ ...FILES, ...edits })) {
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

test('a project is found where it was, beside its results, or around them', (t) => {
  const [stayed, root] = [project(), scratchFolder()];
  const gone = { absolute: '/gone', fromResults: '../gone', fromWorkingFolder: 'gone' };
  const find = (folder, results) =>
    findByFiles(candidateFolders({ record: { folder: { ...gone, ...folder } }, results }), run);
  t.is(find({ absolute: stayed }, root), stayed);
  const beside = project({}, join(root, 'chip'));
  t.is(find({ fromResults: '../chip' }, join(root, 'out')), beside);
  t.is(find({}, join(beside, 'downloads/shards/1')), beside);
  t.throws(() => find({}, root), { message: /a\.sv was not found.*--project/ });
});

test('the unedited copy wins, and coverage is never shown on an edited source', (t) => {
  const [newTest, newRtl] = [project({ 'a.test.ts': '' }), project({ 'a.sv': '' })];
  const same = project();
  t.is(findByFiles([newRtl, newTest, same], run), same);
  t.is(findByFiles([newTest], run), newTest);
  t.is(findByFiles([newRtl], { findings: { files } }), newRtl);
  t.throws(() => findByFiles([newRtl], run), { message: /a\.sv is not the file that the runs/ });
});
