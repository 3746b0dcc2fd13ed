import { type Command, CommanderError } from 'commander';
import { isUsageError } from '../tb/base/usage-error.js';
import { ProgramError } from './program.js';
import { WrongResult } from './workload.js';

/** Runs a script's command line. The status is 1 for a wrong result and 2 for bad usage. */
export async function runCommand(command: Command): Promise<void> {
  try {
    await command.exitOverride().parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : 2;
      return;
    }
    const hasFailed = error instanceof WrongResult || error instanceof ProgramError;
    console.error(hasFailed || isUsageError(error) ? (error as Error).message : error);
    process.exitCode = hasFailed ? 1 : 2;
  }
}
