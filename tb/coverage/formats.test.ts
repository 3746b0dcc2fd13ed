import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { PYUCIS } from '../../scripts/pyucis.js';
import { compileCore } from '../canfd/core-build.js';
import { COVERAGE_KINDS, lcovInfo, type MergedItem, totalsOf, ucisXml } from './index.js';
import { scratchFile } from './testing/scratch.js';

const AWKWARD = '<script>&"';
const core = await compileCore({ parameters: {} }, { coverage: true });
const { coverageItems } = await core.load({ waves: false, coverage: true });
const bin = { kind: 'functional', scope: AWKWARD } as const;
/** The core's real items, with a third of them not hit. */
const ITEMS: MergedItem[] = [
  ...coverageItems.map((item, index) => ({ ...item, hits: index % 3 })),
  { ...bin, point: 'format', name: AWKWARD, hits: 7 },
  { ...bin, point: 'length', name: 'long', hits: 0, waiver: AWKWARD },
  { ...bin, point: 'both', name: 'x', cross: { format: AWKWARD, length: 'long' }, hits: 1 },
  {
    kind: 'functional',
    scope: 'canfd',
    point: 'cover',
    name: 'c_sva',
    file: 'canfd.sv',
    line: 9,
    hits: 3,
  },
];
const TOTALS = totalsOf(ITEMS);

test('genhtml reads lcov.info, with our totals of lines and branches', (t) => {
  const { folder, path } = scratchFile(t, 'lcov.info', lcovInfo(ITEMS, core.sourceDir));
  const args = ['--branch-coverage', '--output-directory', folder, path];
  const summary = execFileSync('genhtml', args, { encoding: 'utf8' });
  t.true(summary.includes(`(${TOTALS.line.hit} of ${TOTALS.line.total} functions)`), summary);
  t.true(summary.includes(`(${TOTALS.branch.hit} of ${TOTALS.branch.total} branches)`), summary);
  t.true(TOTALS.line.hit > 100 && TOTALS.branch.hit > 100);
  t.regex(
    readFileSync(join(folder, 'object/canfd_ring.sv.func.html'), 'utf8'),
    /u_ring1:\d+:block/,
  );
});

test('a source line counts as hit only if every instance has hit it', (t) => {
  const block = { kind: 'line', name: 'block', file: 'a.sv', line: 3, lines: [3, 4] } as const;
  const items = [
    { ...block, scope: 'top.a', hits: 5 },
    { ...block, scope: `top.${AWKWARD},`, hits: 0 },
    { ...block, scope: 'top.a', line: 9, lines: [9], hits: 2 },
  ];
  const info = lcovInfo(items, '/rtl');
  t.true(info.includes('DA:3,0\nDA:4,0\nDA:9,2\nLF:3\nLH:1\n'), info);
  t.notRegex(info, /[<&"]/);
});

test('the line of an `if` has run if either arm has', (t) => {
  const arm = { kind: 'line', scope: 'top', file: 'a.sv', line: 3 } as const;
  const items = [
    { ...arm, name: 'if', lines: [3, 4], hits: 0 },
    { ...arm, name: 'else', lines: [6], hits: 5 },
  ];
  t.true(lcovInfo(items, '/rtl').includes('DA:3,5\nDA:4,0\nDA:6,5\n'));
});

test('as genhtml 2.3 demands, a line with branches is hit just if one of them is', (t) => {
  const statements = ITEMS.filter(({ kind }) => kind === 'line' || kind === 'branch');
  const counts = fc.array(fc.nat(1), {
    minLength: statements.length,
    maxLength: statements.length,
  });
  const property = fc.property(counts, (hits) => {
    const items = statements.map((item, index) => ({ ...item, hits: hits[index] }));
    for (const file of lcovInfo(items, '/rtl').split('end_of_record')) {
      const branches = [...file.matchAll(/^BRDA:(\d+),.*,(\d+)$/gm)];
      for (const [, line] of branches) {
        const isHit = branches.some(([, own, count]) => own === line && count !== '0');
        t.regex(file, new RegExp(`^DA:${line},${isHit ? '[1-9]' : '0$'}`, 'm'));
      }
    }
  });
  fc.assert(property, { seed: 1, numRuns: 10 });
});

test('pyucis validates and reads ucis.xml, with our totals of every kind', (t) => {
  const read = (items: MergedItem[]): Record<string, [string, number][]> => {
    const { path } = scratchFile(t, 'ucis.xml', ucisXml(items));
    const script = join(import.meta.dirname, 'testing/ucis_totals.py');
    return JSON.parse(execFileSync(PYUCIS.program('python'), [script, path], { encoding: 'utf8' }));
  };
  const bins = read(ITEMS);
  for (const kind of COVERAGE_KINDS) {
    const hit = bins[kind].filter(([, count]) => count > 0).length;
    t.like(TOTALS[kind], { hit, total: bins[kind].length }, kind);
  }
  t.deepEqual(bins.functional.filter(([, count]) => count > 1).sort(), [
    [AWKWARD, 7],
    ['c_sva', 3],
  ]);
  t.deepEqual(read([]), {});
});
