import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CoverageDatabase, type CoverageItem } from '../../coverage/index.js';
import { summarise, type TestResult } from '../../results/results.js';

export const RTL_HASH = 'c0ffee';

export function passedTest(seed: number): TestResult {
  const counts = { frames: 2, checks: 10, simulatedTime: 1000, history: `h${seed}` };
  return { name: 'random-traffic', seed, status: 'passed', parameters: {}, ...counts };
}

export function bins(count: number): CoverageItem[] {
  return Array.from({ length: count }, (_, bin) => ({
    kind: 'functional',
    scope: 'group',
    point: 'point',
    name: `bin ${bin}`,
  }));
}

/** The folder of one run, which has hit the bin with the number of its seed. */
export function runFolder(parent: string, seed: number, items = bins(4), rtl = RTL_HASH): string {
  const folder = join(parent, `run-${seed}`);
  const test = passedTest(seed);
  const database = new CoverageDatabase();
  database.add(
    { sourceHash: rtl, items, counts: items.map((_, bin) => Number(bin === seed)) },
    test,
  );
  mkdirSync(folder, { recursive: true });
  database.save(join(folder, 'coverage.json'));
  const results = summarise([test], rtl, database.totals());
  writeFileSync(join(folder, 'results.json'), JSON.stringify(results));
  return folder;
}
