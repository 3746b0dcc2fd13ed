import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { isUsageError } from '../canfd/usage-error.js';
import { PACKAGE_ROOT } from '../compile/package-root.js';
import { buildCommand } from './commands/build.js';
import { conformanceCommand } from './commands/conformance.js';
import { doctorCommand } from './commands/doctor.js';
import { exampleCommand } from './commands/example.js';
import { initCommand } from './commands/init.js';
import { mutateCommand } from './commands/mutate.js';
import { replayCommand } from './commands/replay.js';
import { reportCommand } from './commands/report.js';
import { sendCommand } from './commands/send.js';
import { verifyCommand } from './commands/verify.js';

const BAD_USAGE = 2;
const COMMANDS = [
  verifyCommand,
  replayCommand,
  sendCommand,
  conformanceCommand,
  exampleCommand,
  mutateCommand,
  reportCommand,
  initCommand,
  buildCommand,
  doctorCommand,
];

const { version, description } = JSON.parse(
  readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'),
);
const program = new Command('canbench').description(description).version(version).exitOverride();
for (const create of COMMANDS) program.addCommand(create().copyInheritedSettings(program));

// A reader such as `head` may leave early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : BAD_USAGE;
  } else {
    // Status 1 is kept for a design that failed a check, so a fault of ours is 2 as well.
    console.error('canbench:', isUsageError(error) ? error.message : error);
    process.exitCode = BAD_USAGE;
  }
}
