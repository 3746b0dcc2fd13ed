import { Command, CommanderError } from 'commander';
import { describeFileError } from '../base/file-error.js';
import { packageManifest } from '../base/package-root.js';
import { isUsageError } from '../base/usage-error.js';

const BAD_USAGE = 2;
const COMMANDS: Record<string, () => Promise<Command>> = {
  verify: async () => (await import('./commands/verify.js')).verifyCommand(),
  replay: async () => (await import('./commands/replay.js')).replayCommand(),
  send: async () => (await import('./commands/send.js')).sendCommand(),
  firmware: async () => (await import('./commands/firmware.js')).firmwareCommand(),
  conformance: async () => (await import('./commands/conformance.js')).conformanceCommand(),
  example: async () => (await import('./commands/example.js')).exampleCommand(),
  mutate: async () => (await import('./commands/mutate.js')).mutateCommand(),
  report: async () => (await import('./commands/report.js')).reportCommand(),
  init: async () => (await import('./commands/init.js')).initCommand(),
  test: async () => (await import('./commands/test.js')).testCommand(),
  watch: async () => (await import('./commands/watch.js')).watchCommand(),
  build: async () => (await import('./commands/build.js')).buildCommand(),
  registers: async () => (await import('./commands/registers.js')).registersCommand(),
  doctor: async () => (await import('./commands/doctor.js')).doctorCommand(),
};

const { version, description } = packageManifest();
const program = new Command('canbench').description(description).version(version).exitOverride();
// Loading the other commands would take longer than a short run does.
const named = process.argv[2];
for (const load of Object.hasOwn(COMMANDS, named) ? [COMMANDS[named]] : Object.values(COMMANDS)) {
  program.addCommand((await load()).copyInheritedSettings(program));
}

let hasLostOutput = false;
// A reader such as `head` may leave early. On any other error the command still writes its files.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE' || hasLostOutput) return;
  hasLostOutput = true;
  console.error('canbench:', describeFileError('write', 'to standard output', error));
  process.on('exit', () => {
    process.exitCode = BAD_USAGE;
  });
});
// Standard error holds no results, and there is nowhere left to complain.
process.stderr.on('error', () => {});

let hasStarted = false;
const command = program.commands.find((each) => each.name() === named);
command?.hook('preAction', () => {
  hasStarted = true;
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
  if (command && process.exitCode && !hasStarted) {
    (await import('./discard-verdict.js')).discardVerdict(command, process.argv.slice(3));
  }
}
