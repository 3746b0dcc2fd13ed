import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { writeWhole } from '../base/output-path.js';
import type { Plan } from '../project/plan.js';
import type { ReportData } from '../project/report-data.js';
import { htmlPages } from './html.js';
import { junitXml } from './junit.js';
import { isPageName, PAGE_START, PAGES_FOLDER } from './page.js';

/** Others write these, before the report. */
const COVERAGE_FILES = ['lcov.info', 'ucis.xml'];

const isReportPage = (path: string): boolean =>
  readFileSync(path, 'utf8').startsWith(PAGE_START.source);

/** A page must have both the name and the first lines of one of ours. Anything else stays. */
function removeStalePages(folder: string, current: ReadonlySet<string>): void {
  const pages = join(folder, PAGES_FOLDER);
  if (!statSync(pages, { throwIfNoEntry: false })?.isDirectory()) return;
  for (const entry of readdirSync(pages, { withFileTypes: true })) {
    const isStale = isPageName(entry.name) && !current.has(`${PAGES_FOLDER}/${entry.name}`);
    const path = join(pages, entry.name);
    if (isStale && entry.isFile() && isReportPage(path)) rmSync(path);
  }
}

/** Writes results.json, junit.xml, index.html and the pages that it links to. */
export function writeReport(folder: string, data: ReportData, plan: Plan): void {
  const files = {
    'results.json': `${JSON.stringify(data.results, null, 2)}\n`,
    'junit.xml': junitXml(data.results),
  };
  for (const [name, text] of Object.entries(files)) writeWhole(join(folder, name), text);

  const others = COVERAGE_FILES.filter((name) => data.coverage && existsSync(join(folder, name)));
  const written = new Set<string>();
  for (const [path, text] of htmlPages(data, plan, [...Object.keys(files), ...others])) {
    writeWhole(join(folder, path), text);
    written.add(path);
  }
  removeStalePages(folder, written);
}
