import { type Results, type TestResult, testTitle, total } from '../regress/results.js';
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

const count = (value: number): string => value.toLocaleString('en');

function failureSection(test: TestResult): Markup {
  return markup`<h3>${testTitle(test)}</h3>
<pre>${test.failure?.message}</pre>
<p>Replay it with waves:</p>
<pre>${test.failure?.replay}</pre>
`;
}

function scenarioRow(name: string, runs: readonly TestResult[], claim?: string): Markup {
  const ran = runs.filter((run) => run.status !== 'skipped');
  const passed = ran.filter((run) => run.status === 'passed').length;
  const [status, verdict] =
    ran.length === 0
      ? ['skipped', `skipped: ${runs[0].skipReason}`]
      : [passed < ran.length ? 'failed' : 'passed', `${passed} of ${ran.length}`];
  return markup`<tr><td>${name}</td><td>${claim}</td><td class="${status}">${verdict}</td>
<td class="number">${count(total(runs, 'frames'))}</td><td class="number">${count(total(runs, 'checks'))}</td></tr>
`;
}

export function htmlReport(results: Results, claims: ReadonlyMap<string, string>): string {
  const { tests, passed, failed, skipped } = results;
  const verdict = failed > 0 ? 'failed' : 'passed';
  const failures = tests.filter((test) => test.status === 'failed');
  const rows = [...new Set(tests.map((test) => test.name))].map((name) => {
    const runs = tests.filter((test) => test.name === name);
    return scenarioRow(name, runs, claims.get(name));
  });
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>canbench: ${verdict}</title>
<style>${STYLE}</style>
<h1 class="${verdict}">The regression ${verdict}</h1>
<p>${count(passed)} passed, ${count(failed)} failed, ${count(skipped)} skipped.
The scoreboard made ${count(total(tests, 'checks'))} checks on ${count(total(tests, 'frames'))} frames.</p>
${failures.length > 0 ? [markup`<h2>Failures</h2>\n`, failures.map(failureSection)] : undefined}
<h2>Scenarios</h2>
<table>
<tr><th>Scenario</th><th>Claim</th><th>Passed</th><th class="number">Frames</th><th class="number">Checks</th></tr>
${rows}</table>
</html>
`.source;
}
