import { markup } from '../base/markup.js';
import type { MergedItem } from '../coverage/types.js';
import type { Plan } from '../project/plan.js';
import { isOwnTest, type ReportData } from '../project/report-data.js';
import type { Links, Section } from '../project/report-section.js';
import { statusOf } from '../project/testplan/index.js';
import { fileLink, link, linkList } from './elements.js';
import { INDEX, pageHtml } from './page.js';
import { coverageSection, waiverSection } from './sections/coverage.js';
import { Failures } from './sections/failures.js';
import { covergroupAddress, functionalSection } from './sections/functional.js';
import { mutantSection, survivorRemarks } from './sections/mutants.js';
import { rtlSection, sourceAddress } from './sections/rtl.js';
import { scenarioSection } from './sections/scenarios.js';
import { testplanSection } from './sections/testplan.js';
import { judge, verdictMarkup } from './verdict.js';

const HASH_SHOWN = 12;

function addressOf({ file, line, scope, point }: MergedItem): string {
  return file === undefined ? covergroupAddress(scope, point) : sourceAddress(file, line);
}

export function sectionsOf({ results, coverage, mutants }: ReportData, plan: Plan): Section[] {
  const items = coverage?.items ?? [];
  const tests = results.tests.filter(isOwnTest);
  const { otherTests, sections } = plan.extension ?? {};
  const status = statusOf(plan.testplan ?? [], {
    tests: [...plan.tests.map(({ name }) => name), ...(otherTests?.names ?? [])],
    runs: [...tests, ...(otherTests?.runs ?? [])],
    coverage: items,
  });
  const failures = new Failures(results.tests);
  const links: Links = {
    failureOf: (run) => failures.addressOf(run),
    requirementsOf: () => undefined,
  };
  return [
    testplanSection(status, plan),
    failures.section(plan),
    coverageSection(items, plan),
    waiverSection(coverage, plan, addressOf),
    functionalSection(items, plan),
    rtlSection(items, coverage?.rtlDir ?? plan.rtlDir ?? '.', survivorRemarks(mutants)),
    scenarioSection(tests, plan, links),
    mutantSection(mutants, plan),
    ...(sections?.(links) ?? []),
  ];
}

/** Each page's path and text, the summary last. It links to the `files` that lie beside it. */
export function* htmlPages(
  data: ReportData,
  plan: Plan,
  files: readonly string[],
): Generator<readonly [path: string, text: string]> {
  const sections = sectionsOf(data, plan);
  const shown = sections.filter(({ body }) => body !== undefined);
  const navigation = (base: string) => shown.map(({ id, title }) => link(`${base}#${id}`, title));
  for (const page of sections.flatMap(({ pages = [] }) => pages)) {
    yield [page.path, pageHtml(page, navigation(INDEX))];
  }

  const { rtl } = data.results;
  const verdict = judge(data.results, sections);
  const origin =
    rtl !== undefined && markup`RTL <code title="${rtl}">${rtl.slice(0, HASH_SHOWN)}</code>`;
  const body = markup`${verdictMarkup(verdict, data.results)}
<div class="files soft">${linkList([...files.map(fileLink), origin])}</div>
${shown.map(({ id, title, body }) => markup`<section id="${id}"><h2>${title}</h2>\n${body}</section>\n`)}`;
  yield [INDEX, pageHtml({ path: INDEX, title: verdict.headline, body }, navigation(''))];
}
