/** The user asked for something that cannot be done. The command line shows only its message. */
export class UsageError extends Error {
  readonly isUsageError = true;
}

/** Each part has its own class for these, since the low ones import nothing. */
export function isUsageError(error: unknown): error is Error {
  return error instanceof Error && 'isUsageError' in error && error.isUsageError === true;
}
