import { isUsageError } from '../tb/base/usage-error.js';

/** Sets the status as the commands do: 1 if `main` says that a check failed, and 2 for bad usage. */
export async function runScript(main: () => Promise<boolean>): Promise<void> {
  try {
    process.exitCode = (await main()) ? 0 : 1;
  } catch (error) {
    if (!isUsageError(error)) throw error;
    console.error(error.message);
    process.exitCode = 2;
  }
}
