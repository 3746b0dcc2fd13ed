import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { scratchFolder } from '../cli/testing/run-cli.js';
import { Journal } from './journal.js';
import { bins, passedTest } from './testing/run-folders.js';

const SETTINGS = { '--seed': '1' };
const items = bins(3);
const ENTRIES = [0, 1, 2, 3].map((position) => ({
  position,
  result: {
    ...passedTest(position),
    name: 'grüße\n"',
    samples: [{ items, counts: [position, 0, 7] }],
  },
}));

function written(settings = SETTINGS) {
  const journal = new Journal(join(scratchFolder(), 'journal.jsonl'), settings);
  journal.beginWriting();
  for (const entry of ENTRIES) journal.append(entry);
  return { path: journal.path, bytes: readFileSync(journal.path) };
}

async function read(journal: Journal) {
  const entries = [];
  for await (const entry of journal.read()) entries.push(entry);
  return entries;
}

test('cut anywhere, it keeps its whole records, and can be written on', async (t) => {
  const { path, bytes } = written();
  const property = fc.asyncProperty(fc.nat(bytes.length), async (length) => {
    const kept = bytes.subarray(0, length);
    writeFileSync(path, kept);
    const whole = Math.max(0, kept.filter((byte) => byte === 0x0a).length - 1);
    const journal = new Journal(path, SETTINGS);
    t.deepEqual(await read(journal), ENTRIES.slice(0, whole));
    journal.beginWriting();
    for (const entry of ENTRIES.slice(whole)) journal.append(entry);
    const again = new Journal(path, SETTINGS);
    t.deepEqual([await read(again), again.damaged], [ENTRIES, 0]);
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

test('a changed byte never gives a changed result', async (t) => {
  const { path, bytes } = written();
  const place = fc.integer({ min: bytes.indexOf('\n') + 1, max: bytes.length - 2 });
  const property = fc.asyncProperty(place, fc.integer({ min: 1, max: 255 }), async (at, flip) => {
    writeFileSync(path, bytes.with(at, bytes[at] ^ flip));
    const journal = new Journal(path, SETTINGS);
    const entries = await read(journal);
    t.true(journal.damaged > 0 && entries.length < ENTRIES.length);
    for (const entry of entries) t.deepEqual(entry, ENTRIES[entry.position]);
  });
  await fc.assert(property, { seed: 2, numRuns: 100 });
});

test('a reader follows a file that grows, and gets each record once', async (t) => {
  const { path, bytes } = written();
  writeFileSync(path, '');
  const journal = new Journal(path, SETTINGS);
  const entries = [];
  for (let start = 0; start < bytes.length; start += 97) {
    appendFileSync(path, bytes.subarray(start, start + 97));
    entries.push(...(await read(journal)));
  }
  t.deepEqual(entries, ENTRIES);
});

test('a byte-order mark, CR LF and empty lines change nothing', async (t) => {
  const { path, bytes } = written();
  writeFileSync(path, `\uFEFF${bytes.toString().replaceAll('\n', '\r\n\r\n')}`);
  t.deepEqual(await read(new Journal(path, SETTINGS)), ENTRIES);
});

test("another regression's records do not count, even under this header", async (t) => {
  const [ours, theirs] = [written(), written({ '--seed': '2' })];
  const end = ours.bytes.indexOf('\n');
  writeFileSync(
    ours.path,
    Buffer.concat([ours.bytes.subarray(0, end), theirs.bytes.subarray(end)]),
  );
  t.deepEqual(await read(new Journal(ours.path, SETTINGS)), []);
});

test('other settings, another version and another file are refused', async (t) => {
  const { path, bytes } = written();
  await t.throwsAsync(read(new Journal(path, { '--seed': '2', '--waves': 'given' })), {
    message: /--seed was 1, and is 2\n {2}--waves was not given, and is given/,
  });
  for (const [text, message] of [
    [bytes.toString().replace('Version":1', 'Version":2'), /formatVersion 2/],
    ['a list\nof things\n', /is not JSON/],
    ['{"formatVersion":1}\n', /lost its settings/],
  ]) {
    writeFileSync(path, text);
    t.true((await t.throwsAsync(read(new Journal(path, SETTINGS)), { message })).isUsageError);
  }
});
