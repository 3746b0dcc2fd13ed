import { UsageError } from './usage-error.js';

const REASONS: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EISDIR: 'it is a folder',
  EEXIST: 'a file is in the way',
  ENOTDIR: 'a part of the path is not a folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EDQUOT: 'the disk quota is used up',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
};

export function describeFileError(verb: 'read' | 'write', path: string, cause: unknown): string {
  const { code, message } = cause as NodeJS.ErrnoException;
  return `cannot ${verb} ${path}: ${REASONS[code ?? ''] ?? message}`;
}

export function fileError(verb: 'read' | 'write', path: string, cause: unknown): UsageError {
  return new UsageError(describeFileError(verb, path, cause), { cause });
}

/** Runs `access`, and turns its failure into a `fileError`. */
export function accessing<T>(verb: 'read' | 'write', path: string, access: () => T): T {
  try {
    return access();
  } catch (cause) {
    throw fileError(verb, path, cause);
  }
}

/** For a look at something that may well be missing or unreadable. */
export function orUndefined<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
