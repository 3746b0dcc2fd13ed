import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { shellCommand } from '../base/shell-quote.js';
import { summarise } from '../results/results.js';
import { count, shortCount } from './elements.js';
import { junitXml } from './junit.js';
import { isPageName, slug } from './page.js';
import { joinBits } from './sections/item-words.js';
import { sourceAddress } from './sections/rtl.js';
import { brokenLinks, HOSTILE, newFolder, Sample } from './testing/sample-report.js';
import { writeReport } from './write-report.js';

const filesIn = (folder: string) => readdirSync(folder, { recursive: true }).map(String).sort();

test("users' text stays text in junit.xml", (t) => {
  const sample = new Sample();
  const name = `${HOSTILE}\u001b`;
  const failure = { message: name, replay: name };
  const xml = junitXml(
    summarise([
      sample.run(),
      sample.run({ name, status: 'failed', failure }),
      sample.run({ status: 'skipped', skipReason: name }),
    ]),
  );
  t.false(xml.includes('<script') || xml.includes('\u001b'));
  t.true(xml.includes('&#60;script&#62;&#38;&#34;'));
  t.regex(xml, /<testsuite name="canbench" tests="3" failures="1" .*skipped="1">/);
});

test('junit.xml gives the simulated time once, and a skip without a reason is no pass', (t) => {
  const sample = new Sample();
  const failed = (message) =>
    sample.run({ status: 'failed', failure: { message, replay: 'again', time: 1500 } });
  const tests = [
    failed('\u001b[31mwrong\nmore'),
    failed('At 1.5 ns: late'),
    sample.run({ status: 'skipped' }),
  ];
  const xml = junitXml(summarise(tests));
  t.true(
    xml.includes('message="At 1.5 ns: wrong">wrong\nmore\n\nSimulated time: 1.5 ns\n\nagain<'),
  );
  t.true(xml.includes('message="At 1.5 ns: late">'));
  t.true(xml.includes('<skipped '));
});

test('every link leads to a page and an anchor that exist', (t) => {
  const sample = new Sample(HOSTILE);
  sample.tests.push(sample.failedRun(2));
  for (const kind of ['line', 'toggle', 'functional'] as const) {
    sample.miss(kind, 2);
    sample.miss(kind, 2, 'a reason');
  }
  t.deepEqual(brokenLinks(sample.pages), []);
});

test('10,000 runs with 1,000 failures give small pages that hold each failure once', (t) => {
  const sample = new Sample();
  for (let seed = 2; seed <= 10_000; seed++) {
    const run =
      seed <= 1001
        ? sample.failedRun(seed, `cause ${seed < 900 ? 0 : seed}`)
        : sample.run({ seed });
    sample.tests.push(run);
  }
  const pages = sample.pages;
  const failurePages = [...pages].filter(([path]) => path.startsWith('pages/failure'));
  const seeds = failurePages.flatMap(([, text]) => text.match(/--seed \d+/g) ?? []);
  t.is(seeds.length, 1000);
  t.is(new Set(seeds).size, 1000);
  t.regex(pages.get('index.html') ?? '', /Failed: 1,000 of 10,000 runs.*103 causes/s);
  t.true([...pages.values()].every(({ length }) => length < 300_000));
  t.deepEqual(brokenLinks(pages), []);
});

test('failures without a stated cause are grouped by their first line, less its numbers', (t) => {
  const sample = new Sample();
  const messages = ['At 1.5 us: the 3rd bit\nA', 'At 20 ms: the 11th bit\nB', 'At 1 ns: no ACK'];
  sample.tests = messages.map((message) =>
    sample.run({ status: 'failed', failure: { message, replay: '' } }),
  );
  t.regex(sample.pages.get('index.html') ?? '', /3 failed runs, 2 causes/);
});

test('a new report removes the old pages, and nothing else', (t) => {
  const folder = newFolder();
  const sample = new Sample();
  writeReport(folder, sample.data, sample.plan);
  const page = join(folder, sourceAddress(sample.file));
  cpSync(page, join(folder, 'pages/my-copy.html'));
  mkdirSync(join(folder, 'pages/folder-01234567.html'));
  const others = ['notes.html', 'pages/mine-01234567.html'];
  for (const name of others) writeFileSync(join(folder, name), '<!doctype html>');

  writeReport(folder, { results: sample.data.results }, { ...sample.plan, testplan: [] });
  const kept = [...others, 'pages', 'pages/my-copy.html', 'pages/folder-01234567.html'];
  t.deepEqual(filesIn(folder), [...kept, 'index.html', 'junit.xml', 'results.json'].sort());
});

test('a file in the way of the pages is named', (t) => {
  const folder = newFolder();
  const { data, plan } = new Sample();
  writeFileSync(join(folder, 'pages'), 'mine');
  t.like(
    t.throws(() => writeReport(folder, data, plan), { message: /pages/ }),
    { isUsageError: true },
  );
  t.is(readFileSync(join(folder, 'pages'), 'utf8'), 'mine');
});

test('a file that is missing, or outside the RTL, is shown without its text', (t) => {
  const sample = new Sample();
  const outside = join(newFolder(), 'private.sv');
  writeFileSync(outside, 'private text');
  const files = [outside, join('..', ...outside.split('/').slice(-2)), sample.file];
  sample.items = files.map((file) => ({
    kind: 'line',
    scope: 'top',
    name: 'block',
    file,
    line: 1,
    hits: 0,
  }));
  rmSync(join(sample.rtlDir, sample.file));
  const pages = sample.pages;
  for (const file of files) {
    t.regex(pages.get(sourceAddress(file)) ?? '', /could not be read.*id="L1"/s);
  }
  t.false([...pages.values()].some((text) => text.includes('private text')));
});

test('different names give different, plain page names', (t) => {
  const names = [
    ...new Set(['a', 'A', '../a', ...fc.sample(fc.string(), { seed: 1, numRuns: 500 })]),
  ];
  const files = names.map((name) => `${slug('rtl', name)}.html`);
  t.is(new Set(files).size, names.length);
  t.true(files.every(isPageName));
});

test('numbers and bits are shortened', (t) => {
  t.deepEqual([0, 999, 1000, 1234567].map(count), ['0', '999', '1,000', '1,234,567']);
  t.deepEqual([0, 999, 1999, 12e6].map(shortCount), ['0', '999', '1k', '12M']);
  t.is(
    joinBits(['a[10]', 'a[9]', 'a[7]', 'b', 'c[1][0]', 'c[1][1]']).join(', '),
    'a[7], a[10:9], b, c[1][1:0]',
  );
});

test('a shell splits a printed command into the original words', (t) => {
  const words = [...fc.sample(fc.string(), { seed: 1, numRuns: 200 }), "it's $HOME `id`", 'é\n'];
  const printed = execFileSync('sh', ['-c', shellCommand(['printf', '%s\\0', ...words])]);
  t.deepEqual(printed.toString().split('\0').slice(0, -1), words);
});
