import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Results } from '../regress/results.js';
import { htmlReport, type Wording } from './html.js';
import { junitXml } from './junit.js';

/** `claims` says, by test name, what each one shows. */
export function writeReport(
  folder: string,
  results: Results,
  claims: ReadonlyMap<string, string>,
  wording?: Wording,
): void {
  const files = {
    'results.json': `${JSON.stringify(results, null, 2)}\n`,
    'junit.xml': junitXml(results),
    'index.html': htmlReport(results, claims, wording),
  };
  for (const [name, text] of Object.entries(files)) {
    // Renaming leaves the old file whole if the write is cut short.
    const draft = join(folder, `.${name}.${process.pid}`);
    writeFileSync(draft, text);
    renameSync(draft, join(folder, name));
  }
}
