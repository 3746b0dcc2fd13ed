/** The user asked for something that cannot be done. The command line shows only its message. */
export class UsageError extends Error {
  readonly isUsageError = true;
}

/** Goes by the flag, since the model imports nothing and has a class of its own. */
export function isUsageError(error: unknown): error is Error {
  return error instanceof Error && 'isUsageError' in error && error.isUsageError === true;
}
