// What the terminal shows at the end of a run.
import { join } from 'node:path';
import { groupBy } from '../base/group-by.js';
import { plural } from '../base/text.js';
import type { ReportedProject } from '../project/project.js';
import type { ReportData } from '../project/report-data.js';
import { describeScore } from '../results/mutants.js';
import type { ProofSummary } from '../results/proofs.js';
import { deviates, shardTitle, type TestResult } from '../results/results.js';
import { describeCases } from './case-text.js';
import { describeCounts, describeCoverage } from './result-text.js';

const SKIPS_NAMED = 3;

/** One line for each reason. */
function describeSkips(tests: readonly TestResult[]): string[] {
  const skipped = tests.filter(({ status }) => status === 'skipped');
  return [...groupBy(skipped, ({ skipReason }) => `${skipReason}`)].map(([reason, runs]) => {
    const names = [...new Set(runs.map(({ name }) => name))];
    const which = names.length <= SKIPS_NAMED ? names.join(', ') : `${names.length} tests`;
    return `skip ${which}${runs.length > names.length ? ` in ${runs.length} runs` : ''}: ${reason}`;
  });
}

function describeProofs({ passed, proofs }: ProofSummary): string {
  const proved = proofs.filter(({ status }) => status === 'proved').length;
  return `${passed ? 'pass' : 'FAIL'} ${proved} of ${plural(proofs.length, 'proof')} proved`;
}

/** Also sets the exit status. */
export function printVerdict(
  project: ReportedProject,
  { results, findings = {}, coverage, mutants, proofs }: ReportData,
  out: string,
  enforce = false,
): void {
  const problems = [
    ...(coverage?.waiverProblems ?? []),
    ...(enforce ? project.missedGoals(results, findings) : []),
  ];
  const { passed, failed, skipped, tests, incomplete = [], shards: [shard] = [] } = results;
  const hasFailed =
    failed > 0 ||
    mutants?.passed === false ||
    proofs?.passed === false ||
    (enforce && problems.length > 0);
  const gaps = enforce && problems.length > 0 ? '; coverage is not closed' : '';
  const isIncomplete = incomplete.length > 0;
  const part = shard && !isIncomplete ? ` (${shardTitle(shard).toLowerCase()})` : '';
  const known = tests.filter((test) => test.status === 'skipped' && deviates(test)).length;
  const unfailed = known > 0 ? 'NO NEW FAILURE' : 'PASSED';
  const verdict = isIncomplete ? 'INCOMPLETE' : hasFailed ? 'FAILED' : unfailed;
  const deviations = known > 0 ? `${plural(known, 'known deviation')}, ` : '';
  const lines = [
    ...describeSkips(tests.filter((test) => !deviates(test))),
    ...describeCases(tests),
    ...(coverage ? ['', ...describeCoverage(results.coverage)] : []),
    ...(mutants ? [`${mutants.passed ? 'pass' : 'FAIL'} ${describeScore(mutants)}`] : []),
    ...(proofs ? [describeProofs(proofs)] : []),
    ...problems.map((problem) => `${enforce ? 'FAIL' : 'warning:'} ${problem}`),
    ...incomplete,
    `\n${verdict}: ${passed} passed, ${failed} failed, ${deviations}${skipped - known} skipped; ${describeCounts(project, tests)}${gaps}${part}`,
  ];
  console.log(lines.join('\n'));
  console.error(`Report: ${join(out, 'index.html')}`);
  if (hasFailed) process.exitCode = 1;
  else if (isIncomplete) process.exitCode = 2;
}
