import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import test from 'ava';
import { scratchFolder } from '../cli/testing/run-cli.js';
import { summariseMutants } from '../results/mutants.js';
import { RunMerger } from './merge-runs.js';
import { bins, RTL_HASH, runFolder } from './testing/run-folders.js';
import { writeProjectRecord } from './write-run.js';

function merge(...folders) {
  const merger = new RunMerger(scratchFolder());
  for (const folder of folders) merger.add(folder);
  return merger.finish();
}

function edit(path, change) {
  writeFileSync(path, change(readFileSync(path, 'utf8')));
}

function folderWith(name, data) {
  const folder = scratchFolder();
  writeFileSync(join(folder, name), JSON.stringify(data));
  return folder;
}

const mutants = (rtlHash, seed = 1) => summariseMutants({ rtlHash, yosys: '', seed, total: 1 }, []);
const proofs = (rtlHash) => ({ formatVersion: 1, rtlHash, tools: [], passed: false, proofs: [] });

test('a run that is given twice, or as a copy, counts once', (t) => {
  const [one, two] = [1, 2].map((seed) => runFolder(scratchFolder(), seed));
  const copy = scratchFolder();
  cpSync(one, copy, { recursive: true });
  const { tests, coverage } = merge(one, two, one, copy);
  t.deepEqual(
    tests.map(({ seed }) => seed),
    [1, 2],
  );
  t.deepEqual(
    coverage.items().map(({ hits }) => hits),
    [0, 1, 1, 0],
  );
});

const replace = (from, to) => (text) => text.replace(from, to);
const DAMAGE = {
  'truncated results': ['results.json', (text) => text.slice(0, -30), /is truncated/],
  'empty results': ['results.json', () => '', /is truncated/],
  'truncated coverage': ['coverage.json', (text) => text.slice(0, -30), /is truncated/],
  'an unknown version': ['results.json', replace('Version":1', 'Version":2'), /formatVersion 2/],
  'different RTL': ['results.json', replace(RTL_HASH, 'other'), /different RTL/],
  'unnamed RTL': ['results.json', replace('"rtl"', '"other"'), /does not say which RTL/],
  'a wrong shape': [
    'results.json',
    replace('"seed":2', '"seed":"2"'),
    /tests\[0\]\.seed should be/,
  ],
  'a lost test': ['results.json', replace('"failed":0', '"failed":1'), /failed is 1, but/],
  "another run's coverage": ['coverage.json', replace('"hits":0', '"hits":1,"run":0'), /totals/],
};

for (const [what, [file, change, message]] of Object.entries(DAMAGE)) {
  test(`a folder with ${what} is named and refused`, (t) => {
    const [good, bad] = [1, 2].map((seed) => runFolder(scratchFolder(), seed));
    edit(join(bad, file), change);
    const error = t.throws(() => merge(good, bad), { message });
    t.true(error.isUsageError && error.message.includes(join(bad, file)));
  });
}

test('lost coverage data, and a folder that holds no run, are refused', (t) => {
  const folder = runFolder(scratchFolder(), 1);
  rmSync(join(folder, 'coverage.json'));
  t.throws(() => merge(folder), { message: /Cannot read .*coverage\.json/ });
  t.throws(() => merge(scratchFolder()), { message: /has none of results\.json/ });
  t.throws(() => merge(join(folder, 'results.json')), { message: /is not a folder/ });
});

test('mutants and proofs join only runs of their RTL, and only one of each', (t) => {
  const run = runFolder(scratchFolder(), 1);
  const [mutated, proved] = [
    folderWith('mutants.json', mutants(RTL_HASH)),
    folderWith('proofs.json', proofs(RTL_HASH)),
  ];
  t.like(merge(run, mutated, proved, mutated), {
    mutants: { total: 1 },
    proofs: { passed: false },
  });
  t.throws(() => merge(run, folderWith('mutants.json', mutants('other'))), {
    message: /different RTL/,
  });
  t.throws(() => merge(run, folderWith('proofs.json', proofs('other'))), {
    message: /different RTL/,
  });
  t.throws(() => merge(mutated, folderWith('mutants.json', mutants(RTL_HASH, 2))), {
    message: /room for one/,
  });
});

test('results saved with a byte-order mark or as UTF-16 read like clean ones', (t) => {
  const folder = runFolder(scratchFolder(), 1);
  const path = join(folder, 'results.json');
  const [text, { tests }] = [readFileSync(path, 'utf8'), merge(folder)];
  for (const encoding of ['utf8', 'utf16le']) {
    writeFileSync(path, `\uFEFF${text}\r\n`, encoding);
    t.deepEqual(merge(folder).tests, tests);
  }
});

test.serial('1,000 runs take little more memory than 100', (t) => {
  setFlagsFromString('--expose-gc');
  const collectGarbage = runInNewContext('gc');
  const [parent, items] = [scratchFolder(), bins(1000)];
  const merger = new RunMerger(parent);
  const heapAfter = (first, end) => {
    for (let seed = first; seed < end; seed++) merger.add(runFolder(parent, seed, items));
    collectGarbage();
    return process.memoryUsage().heapUsed;
  };
  const [few, many] = [heapAfter(0, 100), heapAfter(100, 1000)];
  t.like(merger.finish().coverage.totals().functional, {
    hit: 1000,
    total: 1000,
  });
  t.true(many / few < 1.2, `${many} bytes against ${few}`);
});

function userFolder(seed, files) {
  const folder = runFolder(scratchFolder(), seed);
  const project = {
    type: 'ava',
    folder,
    tests: [{ name: `t${seed}`, claim: '' }],
    parameterSets: [{ W: -1, M: 'a' }],
  };
  writeProjectRecord(folder, project, { files });
  return folder;
}

test("a user's runs merge while they agree on every file, and never with the core's", (t) => {
  const one = userFolder(1, { 'a.sv': '1', 'defs.svh': '1' });
  t.deepEqual(merge(one, userFolder(2, { 'b.sv': '2', 'defs.svh': '1' })).findings.files, {
    'a.sv': '1',
    'b.sv': '2',
    'defs.svh': '1',
  });
  t.throws(() => merge(one, userFolder(2, { 'defs.svh': '2' })), {
    message: /another version of defs\.svh/,
  });
  t.throws(() => merge(one, runFolder(scratchFolder(), 2)), { message: /another project/ });
  t.like(merge(folderWith('mutants.json', mutants(RTL_HASH)), one), { mutants: { total: 1 } });
});
