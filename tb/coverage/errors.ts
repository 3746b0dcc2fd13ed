import { isUsageError, UsageError } from '../base/usage-error.js';

/** A file of coverage data or waivers cannot be used, or two runs do not belong together. */
export class CoverageFileError extends UsageError {
  override readonly name = 'CoverageFileError';
}

/** Gives the errors of the general readers that name. */
export function readingCoverage<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw isUsageError(error) ? new CoverageFileError(error.message) : error;
  }
}
