// Runs a project's tests for a command, and prints what happens.
import { UsageError } from '../base/usage-error.js';
import type { Project, TestRun } from '../project/project.js';
import { claimFolder, REGRESSION_FILES } from '../regress/output-folder.js';
import { Regression, type RegressionListener } from '../regress/regression.js';
import { withInterrupt } from './interrupt.js';
import { type Progress, withProgress } from './progress.js';
import { describeFollowUp, describeResult } from './result-text.js';
import { chooseSeed, listTests, type SuiteOptions, selectTests } from './suite.js';
import { printVerdict } from './suite-report.js';

export interface OpeningContext {
  /** The first one, also if it was drawn. */
  readonly seed: number;
  readonly signal: AbortSignal;
  onProgress(message: string): void;
}

/** One fault tends to fail many runs alike. The report has them all. */
const FAILURES_SHOWN_IN_FULL = 5;

function printerOf(project: Project, out: string, progress: Progress): RegressionListener {
  return {
    onStep: (message) => progress.step(message),
    onNote: (note) => progress.note(note),
    onProgress: (message, fraction) => progress.update(message, fraction),
    onResult(result, failures = Infinity) {
      if (result.status === 'skipped') return;
      progress.result(describeResult(project, result, failures <= FAILURES_SHOWN_IN_FULL, out));
    },
    onFollowUp: (result) => progress.result(describeFollowUp(result, out)),
    onReport(data, isEnforced) {
      progress.clear();
      printVerdict(project, data, out, isEnforced);
    },
  };
}

/** The old report is gone before `open` is called, so that it cannot outlive a failure to start. */
export async function runProject<Job extends TestRun>(
  options: SuiteOptions,
  open: (context: OpeningContext) => Project<Job> | Promise<Project<Job>>,
): Promise<void> {
  const { out, list } = options;
  if (!list) claimFolder(out, REGRESSION_FILES);
  if (options.enforce && options.shard) {
    throw new UsageError(
      'One shard cannot close coverage: use --coverage, and give --enforce to `canbench report`',
    );
  }
  const seed = chooseSeed(options);
  await withInterrupt((signal) =>
    withProgress(async (progress) => {
      const project = await open({ seed, signal, onProgress: (message) => progress.step(message) });
      const { testNoun, command, matches } = project;
      const tests = selectTests(project.tests, options.test, testNoun, command, matches);
      progress.clear();
      if (list) return listTests(tests);
      if (tests.length === 0) throw new UsageError(`There is no ${testNoun} to run`);
      const names = tests.map(({ name }) => name);
      const printer = printerOf(project, out, progress);
      await new Regression(project, names, { ...options, seed }, printer, signal).run();
    }),
  );
}
