// The engine on a project of mock jobs.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { scratchFolder } from '../cli/testing/run-cli.js';
import { hashFile } from '../compile/cache/cache.js';
import { Regression } from './regression.js';
import { ResultStore } from './result-store.js';
import { textOf } from './testing/commands.js';
import MOCK_JOBS from './testing/mock-jobs.js';
import { passedTest } from './testing/run-folders.js';

const commands = { tests: '', coverage: '', testplan: '', mutants: '' };
const tests = [{ name: 'reads a file', claim: '' }];

/** Gives the seeds that ran. */
async function regress(folder, options) {
  const project = {
    type: 'ava',
    folder,
    tests,
    parameterSets: [{}],
    parameters: {},
    settings: {},
    kind: { ...MOCK_JOBS, designName: () => undefined },
    jobsOf: (runs) => runs.map((run) => ({ ...run, folder })),
    plan: () => ({ title: 'mock', tests, parameterSets: [{}], commands }),
  };
  const ran = [];
  const ignore = () => {};
  const listener = {
    onNote: ignore,
    onProgress: ignore,
    onReport: ignore,
    onResult: ({ seed }) => ran.push(seed),
  };
  const all = { out: folder, runner: 'local', seed: 1, seeds: 2, jobs: 1, ...options };
  await new Regression(project, [tests[0].name], all, listener, new AbortController().signal).run();
  return ran;
}

test('a source that only a run has shown is recorded, and an edit of it ends --resume', async (t) => {
  const folder = scratchFolder();
  const source = join(folder, 'a.sv');
  writeFileSync(source, 'module a;');
  t.deepEqual(await regress(folder), [1, 2]);
  t.deepEqual(JSON.parse(textOf(folder, 'project.json')).findings.files, {
    'a.sv': hashFile(source),
  });
  t.deepEqual(await regress(folder, { resume: true }), []);
  writeFileSync(source, 'module b;');
  await t.throwsAsync(regress(folder, { resume: true }), { message: /a\.sv has changed/ });
});

test('a result from after an edit is refused, and stays out of the journal', (t) => {
  const folder = scratchFolder();
  const store = new ResultStore(folder, {});
  const saw = (hash) => ({ ...passedTest(1), findings: { files: { 'a.sv': hash } } });
  store.add(0, saw('before'));
  t.throws(() => store.add(1, saw('after')), { message: /a\.sv has been edited/ });
  t.notRegex(textOf(folder, 'journal.jsonl'), /after/);
});
