import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { scratchFolder } from '../cli/testing/run-cli.js';
import { CoverageDatabase } from '../coverage/index.js';
import { summarise } from '../results/results.js';
import { splitJobs } from './job-queue.js';
import { RunMerger } from './merge-runs.js';
import MOCK_JOBS from './testing/mock-jobs.js';
import { bins, passedTest, RTL_HASH } from './testing/run-folders.js';

const NAMES = ['passes', 'exits', 'simulates for long', 'builds for long', 'is skipped'];

test('shards are disjoint and complete, and each has its share of every kind of job', (t) => {
  const upTo = (max) => fc.integer({ min: 1, max });
  const property = fc.property(
    fc.shuffledSubarray(NAMES),
    upTo(20),
    upTo(30),
    (names, seeds, count) => {
      const jobs = Array.from({ length: seeds * names.length }, (_, position) => ({
        position,
        job: { name: names[position % names.length], seed: Math.floor(position / names.length) },
      }));
      const hands = splitJobs(MOCK_JOBS, jobs, count);
      t.is(hands.length, count);
      t.deepEqual(
        hands.flat().sort((a, b) => a.position - b.position),
        jobs,
      );
      for (const kind of [
        /./,
        /long/,
        /^(?!is skipped)/,
        ...names.map((name) => new RegExp(name)),
      ]) {
        const shares = hands.map((hand) => hand.filter(({ job }) => kind.test(job.name)).length);
        t.true(Math.max(...shares) - Math.min(...shares) <= 1, `${kind}: ${shares}`);
      }
    },
  );
  fc.assert(property, { seed: 3, numRuns: 100 });
});

test('coverage is the same file however its runs are split, ordered and merged', (t) => {
  const lists = [bins(3), bins(6).reverse(), bins(8).slice(2)];
  const runs = Array.from({ length: 9 }, (_, place) => {
    const items = lists[place % lists.length];
    return { place, sample: { items, counts: items.map((_, bin) => (bin + place) % 3) } };
  });
  const sum = (some) => {
    const database = new CoverageDatabase();
    for (const { place, sample } of some) database.add(sample, passedTest(place), place);
    return database;
  };
  const shuffled = fc.shuffledSubarray(runs, { minLength: runs.length });
  const property = fc.property(shuffled, fc.nat(runs.length), (order, cut) => {
    const merged = new CoverageDatabase();
    for (const part of [order.slice(0, cut), order.slice(cut)]) {
      merged.merge(CoverageDatabase.fromJSON(JSON.parse(JSON.stringify(sum(part))), 'a shard'));
    }
    t.is(JSON.stringify(merged), JSON.stringify(sum(runs)));
  });
  fc.assert(property, { seed: 4, numRuns: 100 });
});

function folderOf({ tests, ...rest }) {
  const folder = scratchFolder();
  const results = summarise(tests, RTL_HASH, undefined, rest);
  writeFileSync(join(folder, 'results.json'), JSON.stringify(results));
  return folder;
}

/** The runs at positions 0 to 5 have their position as their seed. */
function shard(index, { regression = 'first', runs = 2, incomplete = [] } = {}) {
  const positions = [index - 1, index + 2].slice(0, runs);
  const shards = [{ regression, index, count: 3, positions }];
  return folderOf({ tests: positions.map(passedTest), shards, incomplete });
}

function merge(...folders) {
  const merger = new RunMerger(scratchFolder());
  for (const folder of folders) merger.add(folder);
  const run = merger.finish();
  return { ...run, seeds: run.tests.map(({ seed }) => seed), repeats: merger.repeats };
}

test('a missing shard is named, and can be added to the merged report later', (t) => {
  const partial = merge(shard(3), shard(1));
  t.deepEqual(partial.incomplete, ['Shard 2 of 3 is missing']);
  t.deepEqual(merge(shard(2)).incomplete, ['Shards 1, 3 of 3 are missing']);
  const { seeds, incomplete, shards } = merge(shard(2), folderOf(partial));
  t.deepEqual([seeds, incomplete, shards], [[0, 1, 2, 3, 4, 5], [], []]);
});

test('a shard that is given twice is named, and does not stand in for another', (t) => {
  const { seeds, incomplete, repeats } = merge(shard(1), shard(2), shard(1));
  t.deepEqual([seeds.length, incomplete], [4, ['Shard 3 of 3 is missing']]);
  t.regex(repeats.join(), /^Shard 1 of 3 is given twice, in .* and .*, and counts once$/);
  t.throws(() => merge(shard(1), shard(1, { runs: 1 })), { message: /twice.*different results/ });
});

test('a shard of other options does not fill a gap', (t) => {
  const { incomplete } = merge(shard(1), shard(2), shard(3, { regression: 'second' }));
  t.regex(incomplete[0], /^Shard 3 of 3 is missing from regression first: not all .* same options/);
});

test('an interrupted shard leaves every later merge incomplete', (t) => {
  const merged = merge(shard(1), shard(2, { runs: 1, incomplete: ['Interrupted'] }), shard(3));
  t.regex(merged.incomplete.join(), /: Interrupted$/);
  t.regex(merge(folderOf(merged)).incomplete.join(), /: Interrupted$/);
});

test('a shard that cannot exist, or has lost runs, is refused', (t) => {
  for (const [from, to, message] of [
    ['"index":1', '"index":4', /cannot exist/],
    ['"count":3', '"count":1e12', /cannot exist/],
    ['[0,3]', '[0,3,6]', /more runs than its list/],
  ]) {
    const folder = shard(1);
    const path = join(folder, 'results.json');
    writeFileSync(path, readFileSync(path, 'utf8').replace(from, to));
    t.throws(() => merge(folder), { message });
  }
});
