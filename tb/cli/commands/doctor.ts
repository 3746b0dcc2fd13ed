import { Command } from 'commander';
import { probeToolchain } from '../../compile/index.js';

async function doctor(): Promise<void> {
  const reports = await probeToolchain();
  const width = Math.max(...reports.map(({ name }) => name.length));
  console.log(`ok       ${'Node.js'.padEnd(width)}  ${process.version}`);
  for (const report of reports) {
    const [status, detail] = report.ok ? ['ok', report.tool.version] : ['MISSING', report.problem];
    console.log(`${status.padEnd(8)} ${report.name.padEnd(width)}  ${detail}`);
  }
  const missing = reports.filter((report) => !report.ok).map(({ name }) => name);
  if (missing.length === 0) return;
  console.error(`canbench: the toolchain lacks ${missing.join('; ')}`);
  process.exitCode = 2;
}

export function doctorCommand(): Command {
  return new Command('doctor').description('check the toolchain').action(doctor);
}
