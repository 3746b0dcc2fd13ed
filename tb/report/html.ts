import {
  describeVariants,
  type Results,
  type TestResult,
  testTitle,
  total,
} from '../regress/results.js';
import { Markup, markup } from './markup.js';

const STYLE = new Markup(`
  :root { color-scheme: light dark; }
  body { font: 15px/1.5 system-ui, sans-serif; max-width: 72rem; margin: 2rem auto; padding: 0 1rem; }
  table { border-collapse: collapse; width: 100%; }
  th, td { text-align: left; vertical-align: top; padding: .3rem .6rem; border-bottom: 1px solid #8884; }
  td:first-child { white-space: nowrap; }
  .number { text-align: right; font-variant-numeric: tabular-nums; }
  pre { background: #8882; padding: .6rem; white-space: pre-wrap; overflow-wrap: anywhere; }
  .passed { color: #1a8f45; } .failed { color: #d92d20; } .skipped { color: #888; }
`);

/** What a report calls the things that it lists. */
export interface Wording {
  /** The run: "regression". */
  readonly run: string;
  /** One of its tests: "Scenario". */
  readonly test: string;
  /** Who made the checks: "scoreboard". */
  readonly checker: string;
  readonly note?: string;
}

const REGRESSION: Wording = { run: 'regression', test: 'Scenario', checker: 'scoreboard' };

const count = (value: number): string => value.toLocaleString('en');

function failureSection(test: TestResult): Markup {
  return markup`<h3>${testTitle(test)}</h3>
<pre>${test.failure?.message}</pre>
<p>Replay it with waves:</p>
<pre>${test.failure?.replay}</pre>
`;
}

function verdictCell(runs: readonly TestResult[]): Markup {
  const [first] = runs;
  if (first?.variants) {
    const reasons = first.variants.notApplicable.map(
      ({ reason, count }) => markup`<br><small class="skipped">${count}: ${reason}</small>`,
    );
    const verdict = { passed: describeVariants(runs), failed: 'failed', skipped: 'not applicable' };
    return markup`<td class="${first.status}">${verdict[first.status]}${reasons}</td>`;
  }
  const ran = runs.filter((run) => run.status !== 'skipped');
  const passed = ran.filter((run) => run.status === 'passed').length;
  const [status, verdict] =
    ran.length === 0
      ? ['skipped', `skipped: ${first?.skipReason ?? 'not run'}`]
      : [passed < ran.length ? 'failed' : 'passed', `${passed} of ${ran.length}`];
  return markup`<td class="${status}">${verdict}</td>`;
}

/** There is one verdict for each adapter, or a single one where the tests have none. */
function testRow(
  runs: readonly TestResult[],
  adapters: readonly (string | undefined)[],
  claim?: string,
): Markup {
  const verdicts = adapters.map((adapter) =>
    verdictCell(runs.filter((run) => run.adapter === adapter)),
  );
  return markup`<tr><td>${runs[0].name}</td><td>${claim}</td>${verdicts}
<td class="number">${count(total(runs, 'frames'))}</td><td class="number">${count(total(runs, 'checks'))}</td></tr>
`;
}

export function htmlReport(
  results: Results,
  claims: ReadonlyMap<string, string>,
  wording = REGRESSION,
): string {
  const { tests, passed, failed, skipped } = results;
  const verdict = failed > 0 ? 'failed' : 'passed';
  const failures = tests.filter((test) => test.status === 'failed');
  const adapters = [...new Set(tests.map((test) => test.adapter))];
  const rows = [...new Set(tests.map((test) => test.name))].map((name) => {
    const runs = tests.filter((test) => test.name === name);
    return testRow(runs, adapters, claims.get(name));
  });
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>canbench: ${verdict}</title>
<style>${STYLE}</style>
<h1 class="${verdict}">The ${wording.run} ${verdict}</h1>
<p>${count(passed)} passed, ${count(failed)} failed, ${count(skipped)} skipped.
The ${wording.checker} made ${count(total(tests, 'checks'))} checks on ${count(total(tests, 'frames'))} frames.</p>
${wording.note && markup`<p>${wording.note}</p>`}
${failures.length > 0 ? [markup`<h2>Failures</h2>\n`, failures.map(failureSection)] : undefined}
<h2>${wording.test}s</h2>
<table>
<tr><th>${wording.test}</th><th>Claim</th>${adapters.map((adapter) => markup`<th>${adapter ?? 'Passed'}</th>`)}<th class="number">Frames</th><th class="number">Checks</th></tr>
${rows}</table>
</html>
`.source;
}
