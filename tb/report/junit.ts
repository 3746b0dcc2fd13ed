import { type Markup, markup } from '../base/markup.js';
import { type Results, type TestResult, testTitle } from '../results/results.js';

function outcome({ failure, skipReason }: TestResult): Markup | undefined {
  if (skipReason) return markup`<skipped message="${skipReason}"/>`;
  if (!failure) return undefined;
  const [headline] = failure.message.split('\n');
  return markup`<failure message="${headline}">${failure.message}\n\n${failure.replay}</failure>`;
}

export function junitXml({ tests, failed, skipped, incomplete = [] }: Results): string {
  const counts = markup`tests="${tests.length + incomplete.length}" failures="${failed}" errors="${incomplete.length}"`;
  const gaps = incomplete.map(
    (gap) =>
      markup`    <testcase classname="canbench" name="incomplete"><error message="${gap}"/></testcase>\n`,
  );
  const cases = tests.map(
    (test) =>
      markup`    <testcase classname="${test.name}" name="${testTitle(test)}">${outcome(test)}</testcase>\n`,
  );
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites ${counts}>
  <testsuite name="canbench" ${counts} skipped="${skipped}">
${gaps}${cases}  </testsuite>
</testsuites>
`.source;
}
