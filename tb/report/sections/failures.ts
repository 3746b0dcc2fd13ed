import { stripVTControlCharacters } from 'node:util';
import { groupBy } from '../../base/group-by.js';
import { type Markup, markup, type Part } from '../../base/markup.js';
import type { Plan } from '../../project/plan.js';
import type { Links, Page, Section } from '../../project/report-section.js';
import { causeOfMessage, type Failure } from '../../results/failure.js';
import { parameterList, type TestResult } from '../../results/results.js';
import { formatTime } from '../../sim/time.js';
import {
  badge,
  chunks,
  command,
  count,
  counted,
  fileLink,
  folded,
  link,
  linkList,
  phrases,
  table,
} from '../elements.js';
import { INDEX, pagePath } from '../page.js';
import { timingDiagram } from '../timing-diagram.js';

type FailedTest = TestResult & { readonly failure: Failure };

interface Cause {
  readonly text: string;
  /** The quickest to debug come first: those with a diagram, then those that failed soonest. */
  readonly tests: readonly FailedTest[];
}

const FAILURES_PER_PAGE = 20;
const CAUSES_UNFOLDED = 10;
const NAMES_PER_CAUSE = 3;

const causeOf = ({ failure }: FailedTest): string =>
  failure.detail?.cause ?? causeOfMessage(failure.message.replace(/\b\d+(st|nd|rd|th)\b/g, 'Nth'));
const hasDiagram = ({ failure }: FailedTest): boolean => failure.detail?.ports !== undefined;

function timeOf({ failure: { time }, simulatedTime }: FailedTest): string | false {
  if (time !== undefined) return `failed at ${formatTime(time)}`;
  return simulatedTime > 0 && `failed after ${formatTime(simulatedTime)}`;
}

function failureArticle(test: FailedTest, place: number, plan: Plan): Markup {
  const { failure } = test;
  const { replay, shrunk, detail } = failure;
  const facts = phrases(
    `Seed ${test.seed}`,
    test.adapter && `on ${test.adapter}`,
    parameterList(test).join(' '),
    timeOf(test),
  );
  const explained = plan.extension?.explain?.(failure);
  return markup`<article id="f${place}"><h3>${badge('failed', '')}${test.name}</h3>
<p class="soft">${facts}</p>
<pre>${stripVTControlCharacters(explained?.message ?? failure.message)}</pre>
<p>Replay it with waves${test.waves && markup`, or open ${fileLink(test.waves)}`}:</p>${command(replay)}
${detail?.ports && timingDiagram(detail.ports)}${explained?.figures}
${shrunk && folded(`It was shrunk from ${count(shrunk.from)} steps to ${count(shrunk.to)}; the whole run failed with`, markup`<pre>${shrunk.message}</pre>`)}
</article>\n`;
}

function pathOf({ text }: Cause, page: number): string {
  return pagePath('failure', `${page + 1}`, text);
}

function pagesOf(cause: Cause, plan: Plan): Page[] {
  const all = chunks(cause.tests, FAILURES_PER_PAGE);
  return all.map((tests, page) => {
    const numbers = all.map((_, other) =>
      other === page ? markup`<b>${other + 1}</b>` : link(pathOf(cause, other), other + 1),
    );
    const pager = all.length > 1 && linkList(['Page', ...numbers]);
    const body = markup`<h1>${cause.text}</h1>
<p class="soft">${counted(cause.tests.length, 'run')} failed in this way.</p>
${pager}${tests.map((test, place) => failureArticle(test, place, plan))}${pager}`;
    return { path: pathOf(cause, page), title: cause.text, body };
  });
}

function causeCell(cause: Cause): Markup {
  const names = [...new Set(cause.tests.map(({ name }) => name))];
  const more = names.length - NAMES_PER_CAUSE;
  const time = timeOf(cause.tests[0]);
  return markup`${link(pathOf(cause, 0), markup`<b>${cause.text}</b>`)}<br>
<small>${names.slice(0, NAMES_PER_CAUSE).join(', ')}${more > 0 && ` and ${count(more)} more`}${time && `; this run ${time}`}:</small>
${command(cause.tests[0].failure.replay)}`;
}

function causeTable(causes: readonly Cause[]): Part {
  return table(causes, [
    { title: 'Runs', kind: 'number', cell: ({ tests }) => markup`<b>${count(tests.length)}</b>` },
    { title: 'Cause, the tests that it fails, and how to replay one', cell: causeCell },
  ]);
}

/** The failed runs, grouped by cause, the commonest first. */
function causesOf(tests: readonly TestResult[]): Cause[] {
  const failed = tests
    .filter((test): test is FailedTest => test.failure !== undefined)
    .sort(
      (a, b) => Number(hasDiagram(b)) - Number(hasDiagram(a)) || a.simulatedTime - b.simulatedTime,
    );
  return [...groupBy(failed, causeOf)]
    .map(([text, alike]) => ({ text, tests: alike }))
    .sort((a, b) => b.tests.length - a.tests.length);
}

export function failureSection(
  tests: readonly TestResult[],
  plan: Plan,
): Section & Pick<Links, 'failureOf'> {
  const causes = causesOf(tests);
  const addresses = new Map<TestResult, string>();
  for (const cause of causes) {
    for (const [index, test] of cause.tests.entries()) {
      const path = pathOf(cause, Math.floor(index / FAILURES_PER_PAGE));
      addresses.set(test, `${path}#f${index % FAILURES_PER_PAGE}`);
    }
  }
  const rest = causes.slice(CAUSES_UNFOLDED);
  const body = [
    markup`<p class="soft">${counted(addresses.size, 'failed run')}, ${counted(causes.length, 'cause')}.</p>`,
    causeTable(causes.slice(0, CAUSES_UNFOLDED)),
    rest.length > 0 && folded(counted(rest.length, 'rarer cause'), causeTable(rest)),
  ];
  return {
    id: 'failures',
    title: 'Failures',
    body: causes.length > 0 ? body : undefined,
    pages: causes.flatMap((cause) => pagesOf(cause, plan)),
    failureOf: (run) => addresses.get(run) ?? `${INDEX}#failures`,
  };
}
