/** A file of traffic that cannot be read or written. */
export class TrafficError extends Error {
  readonly isUsageError = true;
}

const REASONS: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EISDIR: 'it is a folder',
  EEXIST: 'a file is in the way',
  ENOTDIR: 'a part of the path is not a folder',
  EACCES: 'permission denied',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
};

export function fileError(verb: 'read' | 'write', path: string, cause: unknown): TrafficError {
  const { code, message } = cause as NodeJS.ErrnoException;
  return new TrafficError(`cannot ${verb} ${path}: ${REASONS[code ?? ''] ?? message}`, { cause });
}
