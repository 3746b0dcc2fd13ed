import { readFileSync } from 'node:fs';
import test from 'ava';
import fc from 'fast-check';
import { UsageError } from '../../tb/base/usage-error.js';
import { SAMPLE_REPORT, SAMPLE_WORKLOAD, timed } from '../testing/sample-report.js';
import { reportChart } from './chart.js';
import { quantity, ratioText } from './figures.js';
import { growthText } from './growth.js';
import { withTable } from './markdown.js';
import { parseReport } from './read-report.js';
import { summarise } from './report.js';
import { spreadOf } from './statistics.js';
import { reportText } from './text.js';

const [SAMPLE] = SAMPLE_REPORT.workloads;
const MARKED = '<!-- The table comes from bench/publish.ts. -->\nold\n<!-- End of the table. -->';
const positive = fc.double({ min: 1e-3, max: 1e9, noNaN: true });

test('the median of an even count lies between the middle two', (t) => {
  t.deepEqual(spreadOf([10, 1, 2, 4]), { median: 3, min: 1, max: 10 });
  t.deepEqual(spreadOf([7]), { median: 7, min: 7, max: 7 });
});

test('at most half of the values lie on either side of the median', (t) => {
  const splits = fc.property(fc.array(positive, { minLength: 1 }), (values) => {
    const { median } = spreadOf(values);
    const sides = [values.filter((v) => v < median), values.filter((v) => v > median)];
    return sides.every((side) => side.length <= values.length / 2);
  });
  t.notThrows(() => fc.assert(splits, { seed: 1 }));
});

test('a ratio compares rates, round by round', (t) => {
  const [cpp, cocotb, wasm] = SAMPLE.ratios;
  t.like(cpp, { ratio: { median: 0.5, min: 0.25, max: 0.5 }, met: false });
  t.like(cocotb, { ratio: { median: 100, min: 50, max: 200 }, met: true });
  t.like(wasm, { ratio: undefined, met: undefined });
});

test('CPU time is used only when it is asked for, and where there is one', (t) => {
  const command = { ...timed('cpp', 1, []), runs: [{ seconds: 4 }] };
  const { entries } = summarise(SAMPLE_WORKLOAD, [timed('native', 1, [4]), command], [], 'cpu');
  t.deepEqual([entries[0].seconds.median, entries[1].seconds.median], [2, 4]);
});

test('figures have three digits', (t) => {
  const values = [0.04567, 1, 999.4, 999.6, 12_345, 31_999_999, 2.5e9];
  t.is(values.map(quantity).join('|'), '0.0457|1.00|999|1.00 k|12.3 k|32.0 M|2500 M');
});

test('a ratio never reads as more than it is', (t) => {
  t.is(
    [0.9499, 0.95, 19.99, 199.9, 0.0123].map((ratio) => ratioText(ratio)).join(),
    '0.94,0.95,19.9,199,0.012',
  );
  const isHonest = fc.property(positive, (ratio) => Number(ratioText(ratio)) <= ratio + 1e-8);
  t.notThrows(() => fc.assert(isHonest, { seed: 1 }));
});

test('the terminal shows medians, spread, verdicts and what is not set up', (t) => {
  const text = reportText(SAMPLE_REPORT);
  t.regex(text, /^ {2}canbench +1\.00 M edges\/s +500 k to 2\.00 M +3 × 2000000 edges$/m);
  t.regex(text, /canbench \/ plain C\+\+ +0\.50 +0\.25 to 0\.50 +target 0\.95: MISSED$/m);
  t.regex(text, /canbench \/ cocotb +100 +50\.0 to 200 +target 20: met$/m);
  t.regex(text, /canbench wasm +NOT SET UP: no emcc$/m);
  t.regex(text, /Targets: 1 met, 1 missed, 1 not measured$/);
});

test('the table replaces only what is between the marks, and names odd conditions', (t) => {
  const report = { ...SAMPLE_REPORT, scale: 0.5, clock: 'cpu' } as const;
  const page = withTable(`before\n${MARKED}\nafter\n`, report);
  t.regex(page, /^before\n[\s\S]*\nafter\n$/);
  t.notRegex(page, /^old$/m);
  const cells = [
    '1.00 M edges/s',
    '',
    '**0.50**<br>0.25 to 0.50<br>Target 0.95: MISSED',
    '**100**<br>50.0 to 200<br>Target 20: met',
    'not set up<br>Target 0.6: not measured',
  ];
  t.true(page.includes('| canbench | Over tuned C++ | Over plain C++ | Over cocotb | wasm'));
  t.true(page.includes(`| ${cells.join(' | ')} |`));
  t.true(page.includes('Medians of 3 rounds, at scale 0.5, in CPU time. A processor; Node 20.'));
  t.is(withTable(page, report), page);
  t.throws(() => withTable('no marks', report), { message: /The page needs/ });
});

test('the bars of the chart start at 1 on a logarithmic scale, and its text is escaped', (t) => {
  const chart = reportChart(SAMPLE_REPORT);
  const bar = (side: string) => {
    const [, x, width] = chart.match(`<rect class="${side}" x="(\\d+)".* width="(\\d+)"`);
    return [Number(x), Number(x) + Number(width)];
  };
  const [[half, one], [start, hundred]] = [bar('cpp'), bar('cocotb')];
  t.is(start, one);
  t.true(Math.abs((hundred - one) * (Math.log(2) / Math.log(100)) - (one - half)) <= 1);
  t.true(chart.includes('Edges &#60;&#38;&#62; more'));
  t.notRegex(chart, /NaN|undefined|false/);
});

test('a ratio of memory has an upper limit, and never reads as less than it is', (t) => {
  const page = (large: number) => {
    const peak = (name: string, peakBytes: number) => ({
      ...timed('native', 1, []),
      ...{ name, label: name, runs: [{ seconds: 1, peakBytes }] },
    });
    const comparisons = [{ of: 'large', to: 'small', target: 1.2 }];
    const workload = { id: 'memory', title: 'Memory', comparesMemory: true, comparisons };
    const result = summarise(workload, [peak('large', large), peak('small', 100e6)], [], 'wall');
    return withTable(MARKED, { ...SAMPLE_REPORT, workloads: [SAMPLE, result] });
  };
  t.true(
    page(120e6).includes('120 MB / 100 MB | **1.20**<br>one round<br>Target at most 1.2: met'),
  );
  t.true(page(120.1e6).includes('**1.21**<br>one round<br>Target at most 1.2: MISSED'));
  t.regex(page(120e6), /^Medians of 1 to 3 rounds\./m);
});

test('a workload that did not finish is named in the terminal and on the page', (t) => {
  const failed = { ...summarise(SAMPLE_WORKLOAD, [], [], 'wall'), unfinished: 'it failed\nbadly' };
  const report = parseReport(JSON.stringify({ ...SAMPLE_REPORT, workloads: [failed] }), 'a.json');
  t.regex(reportText(report), /NOT FINISHED: it failed\n[\s\S]*Not finished, nor counted: edges$/);
  t.regex(withTable(MARKED, report), /^`edges` is NOT FINISHED: it failed$/m);
  t.notRegex(reportChart(report), /NaN|undefined|Infinity/);
});

test('a file of version 2 opens whole, and its C++ is the plain loop', (t) => {
  const text = readFileSync('bench/testing/bench-v2.json', 'utf8');
  const report = parseReport(text, 'a.json');
  t.deepEqual(report, JSON.parse(text));
  t.regex(
    reportText(report),
    /^ {2}canbench \/ C\+\+ +0\.50 +0\.25 to 0\.50 +target 0\.95: MISSED$/m,
  );
  t.regex(withTable(MARKED, report), /edges\/s \| {2}\| \*\*0\.50\*\*/);
  t.regex(reportChart(report), /<rect class="cpp"/);
});

test('figures are read back, also with a byte order mark and Windows line ends', (t) => {
  const text = JSON.stringify(SAMPLE_REPORT, null, 2);
  for (const saved of [text, `\ufeff${text.replaceAll('\n', '\r\n')}`]) {
    t.is(reportText(parseReport(saved, 'a.json')), reportText(SAMPLE_REPORT));
  }
});

test('a file of version 1 opens whole', (t) => {
  const workload = {
    name: 'random-traffic, 10 seeds of 50 frames',
    canbenchSeconds: { median: 4.68, min: 4.21, max: 4.89 },
    cppSeconds: { median: 4.07, min: 3.45, max: 4.12 },
    speedRatio: { median: 0.83, min: 0.76, max: 0.97 },
  };
  const file = { formatVersion: 1, machine: ['EPYC', 'Node 20'], rounds: 5, workloads: [workload] };
  const report = parseReport(JSON.stringify(file), 'a.json');
  const text = reportText(report);
  t.regex(text, /^Medians of 5 rounds\. EPYC; Node 20\.$/m);
  t.regex(text, /random-traffic, 10 seeds of 50 frames$/m);
  t.regex(text, /canbench +4\.68 s +4\.21 to 4\.89\n +plain C\+\+ +4\.07 s +3\.45 to 4\.12$/m);
  t.regex(text, /canbench \/ plain C\+\+ +0\.83 +0\.76 to 0\.97$/m);
  t.notRegex(reportChart(report), /NaN|undefined/);
});

test('another file is refused with the reason', (t) => {
  const refusals: [string, RegExp][] = [
    ['', /^a\.json is truncated or is not JSON/],
    ['null', /^a\.json has no formatVersion/],
    [
      '{"formatVersion":4}',
      /^a\.json has formatVersion 4, and this canbench reads only 1.*2 or 3$/,
    ],
    ['{"formatVersion":1,"passed":1,"tests":[]}', /^a\.json lacks figures/],
  ];
  for (const [text, message] of refusals) t.throws(() => parseReport(text, 'a.json'), { message });
});

test('a file that lacks any one field is refused, or shown without a hole', (t) => {
  const text = JSON.stringify(SAMPLE_REPORT);
  for (const { index } of text.matchAll(/"\w+":/g)) {
    const damaged = `${text.slice(0, index + 1)}_${text.slice(index + 1)}`;
    try {
      const report = parseReport(damaged, 'a.json');
      t.notRegex(withTable(MARKED, report) + reportChart(report), /NaN|undefined/, damaged);
    } catch (error) {
      t.true(error instanceof UsageError, damaged);
    }
  }
});

test('memory misses its targets just past them', (t) => {
  const text = (small: number, large: number) => growthText('T', 'frames', [1, 10], [small, large]);
  t.regex(text(100e6, 120e6), /300 MB: met\n.* 1\.20 +target at most 1\.2: met/);
  t.regex(text(100e6, 120.1e6), / 1\.21 +target at most 1\.2: MISSED/);
  t.regex(text(290e6, 300e6), /300 MB: MISSED/);
});
