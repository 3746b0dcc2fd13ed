import { readFileSync, writeFileSync } from 'node:fs';
import test from 'ava';
import fc from 'fast-check';
import { CoverageDatabase, type CoverageItem, type RunName } from './index.js';
import { scratchFile } from './testing/scratch.js';

const ITEMS: CoverageItem[] = ['a', 'b', 'c'].map((name) => ({
  kind: 'toggle',
  scope: 'top',
  name,
  file: 'top.sv',
  line: 1,
}));
const run = (seed: number, parameters = {}): RunName => ({ name: 'test', seed, parameters });

function databaseOf(counts: number[], seed = 1, sourceHash = 'one'): CoverageDatabase {
  const database = new CoverageDatabase();
  database.add({ items: ITEMS, counts, sourceHash }, run(seed));
  return database;
}

test('counts add up, and an item names the lowest seed that hit it', (t) => {
  const database = databaseOf([2, 1, 0], 10);
  const wider = [ITEMS[0], { ...ITEMS[0], scope: 'top.extra' }];
  database.add({ items: wider, counts: [3, 0], sourceHash: 'one' }, run(9, { WIDE: 1 }));
  t.deepEqual(database.items(), [
    { ...ITEMS[0], hits: 5, hitBy: run(9, { WIDE: 1 }) },
    { ...ITEMS[1], hits: 1, hitBy: run(10) },
    { ...ITEMS[2], hits: 0 },
    { ...wider[1], hits: 0 },
  ]);
  t.deepEqual(database.totals().toggle, { hit: 2, total: 4, waived: 0 });
});

test('neither the order of merging nor a trip through a file changes the result', (t) => {
  const sample = fc.tuple(fc.array(fc.nat(2), { minLength: 3, maxLength: 3 }), fc.nat(200));
  const property = fc.property(fc.array(sample, { minLength: 1 }), (samples) => {
    const [added, merged] = [new CoverageDatabase(), new CoverageDatabase()];
    for (const [counts, seed] of samples) {
      added.add({ items: ITEMS, counts, sourceHash: 'one' }, run(seed));
    }
    for (const [counts, seed] of samples.toReversed()) {
      const stored = JSON.parse(JSON.stringify(databaseOf(counts, seed)));
      merged.merge(CoverageDatabase.fromJSON(stored, 'a part'));
    }
    t.deepEqual(merged.items(), added.items());
  });
  fc.assert(property, { seed: 1 });
});

test("a run's replay command, and parameters of any kind, survive a trip through a file", (t) => {
  const hitBy = { ...run(1, { MODE: 'fast', OFFSET: -3 }), replay: 'canbench test --seed 1' };
  const database = new CoverageDatabase();
  database.add({ items: ITEMS, counts: [1, 0, 0], sourceHash: 'one' }, hitBy);
  const stored = JSON.parse(JSON.stringify(database));
  t.deepEqual(CoverageDatabase.fromJSON(stored, 'a file').items()[0].hitBy, hitBy);
});

test('a thousand runs leave no more than one run per item', (t) => {
  const database = new CoverageDatabase();
  for (let seed = 1000; seed > 0; seed--) database.merge(databaseOf([1, seed % 2, 0], seed + 1));
  t.like(database.toJSON(), {
    runs: [run(2)],
    items: [{ hits: 1000 }, { hits: 500 }, { hits: 0 }],
  });
  t.is(database.toJSON().runs.length, 1);
});

test('different RTL is named and refused, and leaves no trace', (t) => {
  const database = databaseOf([1, 0, 0]);
  t.throws(() => database.merge(databaseOf([1, 1, 1], 2, 'two'), 'night/coverage.json'), {
    name: 'CoverageFileError',
    message: /^night\/coverage\.json comes from different RTL/,
  });
  t.throws(() => database.add({ items: ITEMS, counts: [1, 1, 1], sourceHash: 'two' }, run(3)), {
    message: /^test with seed 3 comes from different RTL/,
  });
  t.deepEqual(database.items(), databaseOf([1, 0, 0]).items());
});

test('a truncated, newer or misshapen file is named and refused', (t) => {
  const { path } = scratchFile(t, 'coverage.json', '');
  databaseOf([1, 0, 0]).save(path);
  t.is(CoverageDatabase.load(path).sourceHash, 'one');
  const text = readFileSync(path, 'utf8');
  const damages: [string, RegExp][] = [
    ['', /truncated/],
    [text.slice(0, -9), /truncated/],
    ['[]', /has no formatVersion/],
    [text.replace('"formatVersion":1', '"formatVersion":2'), /formatVersion 2/],
    [text.replace('"hits":1', '"hits":-1'), /items\[0\]\.hits should be >=0/],
    [text.replace('"run":0', '"run":1'), /items\[0\] should name one of the runs/],
    [text.replace('"seed":1', '"seed":"1"'), /runs\[0\]\.seed should be a number/],
    [text.replace('"sourceHash":"one",', ''), /no sourceHash/],
  ];
  for (const [damaged, message] of damages) {
    writeFileSync(path, damaged);
    const error = t.throws(() => CoverageDatabase.load(path), { message });
    t.true(error.message.startsWith(path));
  }
});
