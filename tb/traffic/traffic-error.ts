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

/** Gives what `work` gives, or throws a `TrafficError` that names the file. */
export function onFile<T>(verb: 'read' | 'write', path: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    throw trafficFileError(verb, path, cause);
  }
}
