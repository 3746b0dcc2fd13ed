import { execFileSync } from 'node:child_process';
import test from 'ava';
import fc from 'fast-check';
import { summarise } from '../regress/results.js';
import { shellCommand } from '../regress/shell-quote.js';
import { htmlReport } from './html.js';
import { junitXml } from './junit.js';

const HOSTILE = '<script>&"\u001b';
const base = { seed: 1, parameters: {}, frames: 1000, checks: 5, simulatedTime: 1, history: '0' };
const results = summarise([
  { ...base, name: 'good', status: 'passed' },
  { ...base, name: HOSTILE, status: 'failed', failure: { message: HOSTILE, replay: HOSTILE } },
  { ...base, name: 'absent', status: 'skipped', skipReason: HOSTILE, frames: 0, checks: 0 },
]);

test("users' text stays text in HTML and XML", (t) => {
  for (const page of [htmlReport(results, new Map([['good', HOSTILE]])), junitXml(results)]) {
    t.false(page.includes('<script'));
    t.false(page.includes('\u001b'));
    t.true(page.includes('&#60;script&#62;&#38;&#34;'));
  }
});

test('the reports lead with the verdict and the counts', (t) => {
  const html = htmlReport(results, new Map());
  t.regex(html, /<h1 class="failed">The regression failed/);
  t.regex(html, /1 passed, 1 failed, 1 skipped\.\s.* 10 checks on 2,000 frames/);
  t.regex(junitXml(results), /<testsuite name="canbench" tests="3" failures="1" .*skipped="1">/);
});

test('a shell splits a printed command into the original words', (t) => {
  const words = [...fc.sample(fc.string(), { seed: 1, numRuns: 200 }), "it's $HOME `id`", 'é\n'];
  const printed = execFileSync('sh', ['-c', shellCommand(['printf', '%s\\0', ...words])]);
  t.deepEqual(printed.toString().split('\0').slice(0, -1), words);
});
