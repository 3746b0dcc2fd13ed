import { join } from 'node:path';
import { missedThresholds } from '../coverage/index.js';
import { type Run, writeRun } from '../regress/write-run.js';
import { shardTitle } from '../results/results.js';
import {
  describeCounts,
  describeCoverage,
  describeMutants,
  describeProofs,
  describeSkips,
} from './result-text.js';

export const ENFORCE_HELP = 'fail if coverage misses a threshold or a waiver is stale';

/** Writes the report, prints the verdict and sets the exit status. */
export function reportSuite(run: Run, out: string, enforce = false): void {
  const { results, coverage } = writeRun(out, run, enforce);
  const problems = [
    ...(coverage?.waiverProblems ?? []),
    ...(enforce ? missedThresholds(results.coverage) : []),
  ];
  const { passed, failed, skipped, tests, incomplete = [], shards: [shard] = [] } = results;
  const { mutants, proofs } = run;
  const hasFailed =
    failed > 0 ||
    mutants?.passed === false ||
    proofs?.passed === false ||
    (enforce && problems.length > 0);
  const gaps = enforce && problems.length > 0 ? '; coverage is not closed' : '';
  const isIncomplete = incomplete.length > 0;
  const part = shard && !isIncomplete ? ` (${shardTitle(shard).toLowerCase()})` : '';
  const verdict = isIncomplete ? 'INCOMPLETE' : hasFailed ? 'FAILED' : 'PASSED';
  const lines = [
    ...describeSkips(tests),
    ...(coverage ? ['', ...describeCoverage(results.coverage)] : []),
    ...(mutants ? [describeMutants(mutants)] : []),
    ...(proofs ? [describeProofs(proofs)] : []),
    ...problems.map((problem) => `${enforce ? 'FAIL' : 'warning:'} ${problem}`),
    ...incomplete,
    `\n${verdict}: ${passed} passed, ${failed} failed, ${skipped} skipped; ${describeCounts(tests)}${gaps}${part}`,
  ];
  console.log(lines.join('\n'));
  console.error(`Report: ${join(out, 'index.html')}`);
  if (hasFailed) process.exitCode = 1;
  else if (isIncomplete) process.exitCode = 2;
}
