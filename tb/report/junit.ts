import { stripVTControlCharacters } from 'node:util';
import { escapeXml, Markup, markup } from '../base/markup.js';
import { type Results, type TestResult, testTitle } from '../results/results.js';
import { formatTime } from '../sim/time.js';

const attribute = (text: string): Markup => new Markup(escapeXml(text));

function outcome({ status, failure, skipReason = '' }: TestResult): Markup | undefined {
  if (status === 'passed') return undefined;
  if (status === 'skipped') return markup`<skipped message="${attribute(skipReason)}"/>`;
  const message = stripVTControlCharacters(failure?.message ?? 'It failed');
  const [headline] = message.split('\n');
  const time = failure?.time === undefined ? '' : formatTime(failure.time);
  // A CI's list of failures shows only the attribute. JUnit's own `time` is wall time.
  const summary = headline.includes(time) ? headline : `At ${time}: ${headline}`;
  const text = [message, time && `Simulated time: ${time}`, failure?.replay].filter(Boolean);
  return markup`<failure message="${attribute(summary)}">${text.join('\n\n')}</failure>`;
}

export function junitXml({ tests, failed, skipped, incomplete = [] }: Results): string {
  const counts = markup`tests="${tests.length + incomplete.length}" failures="${failed}" errors="${incomplete.length}"`;
  const gaps = incomplete.map(
    (gap) =>
      markup`    <testcase classname="canbench" name="incomplete"><error message="${attribute(gap)}"/></testcase>\n`,
  );
  const cases = tests.map(
    (test) =>
      markup`    <testcase classname="${attribute(test.name)}" name="${attribute(testTitle(test))}">${outcome(test)}</testcase>\n`,
  );
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites ${counts}>
  <testsuite name="canbench" ${counts} skipped="${skipped}">
${gaps}${cases}  </testsuite>
</testsuites>
`.source;
}
