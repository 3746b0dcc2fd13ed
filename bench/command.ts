import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { type Command, CommanderError } from 'commander';
import { isUsageError, UsageError } from '../tb/base/usage-error.js';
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

export function save(path: string, text: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  } catch (error) {
    throw new UsageError(`Cannot write ${path}: ${(error as Error).message}`);
  }
  console.error(`Written to ${path}`);
}
