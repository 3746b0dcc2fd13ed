import { Command } from 'commander';
import { SHIPPED_RTL } from '../../canfd/core-build.js';
import { RunMerger } from '../../results/merge-runs.js';
import { prepareFolder } from '../output-path.js';
import { withProgress } from '../progress.js';
import { ENFORCE_HELP, reportSuite } from '../suite-report.js';

interface ReportOptions {
  readonly out: string;
  readonly rtl?: string;
  readonly enforce?: boolean;
}

async function report(folders: string[], { out, rtl, enforce }: ReportOptions): Promise<void> {
  const merger = new RunMerger(out);
  await withProgress(async (progress) => {
    for (const [index, folder] of folders.entries()) {
      progress.update(`${index} of ${folders.length} folders`, index / folders.length);
      merger.add(folder);
    }
  });
  const run = merger.finish(rtl ?? SHIPPED_RTL);
  for (const repeat of merger.repeats) console.error(repeat);
  prepareFolder(out);
  reportSuite(run, out, enforce);
}

export function reportCommand(): Command {
  return new Command('report')
    .description('merge runs of verify, conformance, mutate and the proofs into one report')
    .argument('<dir...>', 'the folders of the runs')
    .requiredOption('--out <dir>', 'where the report goes')
    .option('--rtl <dir>', 'the copy of rtl/ that the runs simulated, to show coverage on')
    .option('--enforce', ENFORCE_HELP)
    .action(report);
}
