// Rewrites the table and the chart of docs/sign-off/speed.md from what `make bench` measured.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { fileError } from '../tb/base/file-error.js';
import { writeWhole } from '../tb/base/output-path.js';
import { PACKAGE_ROOT } from '../tb/base/package-root.js';
import { runCommand } from './command.js';
import { reportChart } from './report/chart.js';
import { withTable } from './report/markdown.js';
import { parseReport } from './report/read-report.js';

function read(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (cause) {
    throw fileError('read', path, cause);
  }
}

function publish(file: string, { docs }: { docs: string }): void {
  const report = parseReport(read(file), file);
  const page = join(docs, 'speed.md');
  const text = withTable(read(page), report);
  const chart = join(docs, 'images/speed.svg');
  writeWhole(chart, reportChart(report));
  writeWhole(page, text);
  console.error(`Written to ${page} and ${chart}`);
}

await runCommand(
  new Command('node dist/bench/publish.js')
    .description('rewrite the table and the chart of speed.md')
    .argument('[file]', 'the figures', 'build/bench.json')
    .option('--docs <dir>', 'the folder of speed.md', join(PACKAGE_ROOT, 'docs/sign-off'))
    .action(publish),
);
