import { describeFileError } from '../base/file-error.js';
import { UsageError } from '../base/usage-error.js';

/** A file of traffic that cannot be read or written. */
export class TrafficError extends UsageError {}

export function trafficFileError(
  verb: 'read' | 'write',
  path: string,
  cause: unknown,
): TrafficError {
  return new TrafficError(describeFileError(verb, path, cause), { cause });
}
