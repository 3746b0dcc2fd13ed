import { markup } from '../base/markup.js';
import type { Plan } from '../project/plan.js';
import { isOwnTest, type ReportData } from '../project/report-data.js';
import type { Section } from '../project/report-section.js';
import { statusOf } from '../project/testplan/index.js';
import { fileLink, link, linkList } from './elements.js';
import { leftOut } from './left-out.js';
import { INDEX, pageHtml } from './page.js';
import { coverageSection } from './sections/coverage.js';
import { failureSection } from './sections/failures.js';
import { functionalSection } from './sections/functional.js';
import { mutantSection, survivorRemarks } from './sections/mutants.js';
import { rtlSection } from './sections/rtl.js';
import { signalSection } from './sections/signals.js';
import { backLinks, testplanSection } from './sections/testplan.js';
import { testSection } from './sections/tests.js';
import { waiverSection } from './sections/waivers.js';
import { judge, verdictMarkup } from './verdict.js';

const HASH_SHOWN = 12;

export function sectionsOf({ results, coverage, mutants }: ReportData, plan: Plan): Section[] {
  const items = coverage?.items ?? [];
  const tests = results.tests.filter(isOwnTest);
  const { otherTests, sections, only } = plan.extension ?? {};
  const status = statusOf(plan.testplan ?? [], {
    tests: [...plan.tests.map(({ name }) => name), ...(otherTests?.names ?? [])],
    runs: [...tests, ...(otherTests?.runs ?? [])],
    coverage: items,
  });
  const failures = failureSection(results.tests, plan);
  const links = { failureOf: failures.failureOf, requirementsOf: backLinks(status, 'tests') };
  const sources = { folder: coverage?.rtlDir ?? plan.rtlDir ?? '.', hashes: plan.files };
  return [
    failures,
    testSection(tests, plan, links),
    testplanSection(status, plan),
    coverageSection(items, plan),
    rtlSection(items, sources, survivorRemarks(mutants)),
    signalSection(items),
    functionalSection(items, plan, backLinks(status, 'covergroups')),
    waiverSection(coverage, plan),
    mutantSection(mutants, plan),
    ...(sections?.(links) ?? []),
  ].filter(({ id }) => only === undefined || id === only || id === 'failures');
}

/** Each page's path and text, the summary last. It links to the `files` that lie beside it. */
export function* htmlPages(
  data: ReportData,
  plan: Plan,
  files: readonly string[],
): Generator<readonly [path: string, text: string]> {
  const sections = sectionsOf(data, plan);
  const shown = sections.filter(({ body }) => body !== undefined);
  const navigation = (base: string) =>
    shown.map(({ id, title, address }) => link(address ?? `${base}#${id}`, title));
  for (const page of sections.flatMap(({ pages = [] }) => pages)) {
    yield [page.path, pageHtml(page, plan.title, navigation(INDEX))];
  }

  const { rtl } = data.results;
  const verdict = judge(data.results, sections);
  const origin =
    rtl !== undefined && markup`RTL <code title="${rtl}">${rtl.slice(0, HASH_SHOWN)}</code>`;
  const body = markup`${verdictMarkup(verdict, data.results)}${leftOut(data, plan)}
<div class="files soft">${linkList([...files.map(fileLink), origin])}</div>
${shown.map(({ id, title, body }) => markup`<section id="${id}"><h2>${title}</h2>\n${body}</section>\n`)}`;
  yield [
    INDEX,
    pageHtml({ path: INDEX, title: verdict.headline, body }, plan.title, navigation('')),
  ];
}
