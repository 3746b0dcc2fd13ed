import { Command } from 'commander';
import { isSameFolder } from '../../base/output-path.js';
import { UsageError } from '../../base/usage-error.js';
import { RunMerger } from '../../regress/merge-runs.js';
import { claimFolder, REPORT_FILES } from '../../regress/output-folder.js';
import { writeRun } from '../../regress/write-run.js';
import { showsNothing } from '../../results/results.js';
import { withProgress } from '../progress.js';
import { openStoredProject } from '../stored-project.js';
import { ENFORCE_HELP } from '../suite.js';
import { printVerdict } from '../suite-report.js';

interface ReportOptions {
  readonly out: string;
  readonly project?: string;
  readonly rtl?: string;
  readonly enforce?: boolean;
}

async function report(folders: string[], options: ReportOptions): Promise<void> {
  const { out, enforce } = options;
  const isInput = folders.some((folder) => isSameFolder(folder, out));
  claimFolder(out, REPORT_FILES, isInput);
  const merger = new RunMerger(out);
  await withProgress(async (progress) => {
    for (const [index, folder] of folders.entries()) {
      progress.update(`${index} of ${folders.length} folders`, index / folders.length);
      merger.add(folder);
    }
  });
  const run = merger.finish();
  const isWhole = run.tests.length > 0 && !run.incomplete?.length;
  if (isWhole && run.tests.every(showsNothing)) {
    throw new UsageError('Every run in these folders was skipped, so they show nothing');
  }
  const project = await openStoredProject(merger, run, options.project ?? options.rtl);
  for (const repeat of merger.repeats) console.error(repeat);
  printVerdict(project, writeRun(out, project, run, enforce), out, enforce);
}

export function reportCommand(): Command {
  return new Command('report')
    .description('merge runs of test, verify, conformance, mutate and the proofs into one report')
    .argument('<dir...>', 'the folders of the runs')
    .requiredOption('--out <dir>', 'where the report goes')
    .option('--project <dir>', "your project's folder (default: found from the runs)")
    .option('--rtl <dir>', "the copy of the core's rtl/ that was simulated (default: the same)")
    .option('--enforce', ENFORCE_HELP)
    .action(report);
}
