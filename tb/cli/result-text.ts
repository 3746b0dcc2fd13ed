// Results as the terminal shows them.
import { join } from 'node:path';
import { plural } from '../base/text.js';
import { COVERAGE_KINDS, type CoverageTotals, formatPercent } from '../coverage/index.js';
import type { ReportedProject } from '../project/project.js';
import { type TestResult, testTitle, total } from '../results/results.js';

export function describeCounts(project: ReportedProject, tests: readonly TestResult[]): string {
  return project.describeCounts?.(tests) ?? plural(total(tests, 'checks'), 'check');
}

export function describeResult(
  project: ReportedProject,
  result: TestResult,
  inFull: boolean,
  out: string,
): string {
  const { name, failure, waves } = result;
  const title = testTitle(result);
  const wavesLine = waves ? `\n  Waves: ${join(out, waves)}` : '';
  if (!failure) return `pass ${title}: ${describeCounts(project, [result])}${wavesLine}`;
  if (!inFull) return `FAIL ${title}: ${failure.message.split('\n')[0]}`;
  const claim = project.tests.find((test) => test.name === name)?.claim;
  const details = `${claim ? `Claim: ${claim}\n` : ''}${failure.message}\nReplay with waves:\n  ${failure.replay}`;
  return `FAIL ${title}\n${details.replace(/^/gm, '  ')}${wavesLine}`;
}

export function describeFollowUp(result: TestResult, out: string): string {
  const { failure, waves } = result;
  const shrunk = failure?.shrunk;
  const lines = [
    `rerun ${testTitle(result)}${shrunk ? `, shrunk from ${plural(shrunk.from, 'step')} to ${shrunk.to}` : ''}`,
    ...(shrunk
      ? [...failure.message.split('\n'), 'Replay with waves:', `  ${failure.replay}`]
      : []),
    waves ? `Waves: ${join(out, waves)}` : 'No waves: the run is too long, or did not fail alike',
  ];
  return lines.join('\n  ');
}

export function describeCoverage(totals: CoverageTotals): string[] {
  return COVERAGE_KINDS.map((kind) => {
    const { hit, total, waived } = totals[kind];
    const percent = formatPercent(hit, total - waived).padStart(8);
    return `${kind.padEnd(10)} ${percent}  ${hit} of ${total} hit, ${waived} waived`;
  });
}
