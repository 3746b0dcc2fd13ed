import { markup } from '../base/markup.js';
import { SHIPPED_RTL } from '../canfd/core-build.js';
import type { MergedItem } from '../coverage/types.js';
import { fileLink, link, linkList } from './elements.js';
import { INDEX, pageHtml } from './page.js';
import { isScenario, type Plan, type ReportData } from './report-data.js';
import type { Section } from './section.js';
import { conformanceSection } from './sections/conformance.js';
import { coverageSection, waiverSection } from './sections/coverage.js';
import { Failures } from './sections/failures.js';
import { covergroupAddress, functionalSection } from './sections/functional.js';
import { mutantSection, survivorRemarks } from './sections/mutants.js';
import { proofSection } from './sections/proofs.js';
import { rtlSection, sourceAddress } from './sections/rtl.js';
import { scenarioSection } from './sections/scenarios.js';
import { testplanSection } from './sections/testplan.js';
import { judge, verdictMarkup } from './verdict.js';

const HASH_SHOWN = 12;

function addressOf({ file, line, scope, point }: MergedItem): string {
  return file === undefined ? covergroupAddress(scope, point) : sourceAddress(file, line);
}

export function sectionsOf(data: ReportData, plan: Plan): Section[] {
  const { results, coverage, mutants, proofs } = data;
  const items = coverage?.items ?? [];
  const failures = new Failures(results.tests);
  const cases = results.tests.filter((test) => !isScenario(test));
  return [
    testplanSection(plan.testplan),
    failures.section(),
    coverageSection(items),
    waiverSection(coverage, addressOf),
    functionalSection(items, plan.exclusions),
    rtlSection(items, coverage?.rtlDir ?? SHIPPED_RTL, survivorRemarks(mutants)),
    scenarioSection(results.tests.filter(isScenario), plan, failures),
    conformanceSection(cases, plan.cases, failures),
    mutantSection(mutants),
    proofSection(proofs),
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
