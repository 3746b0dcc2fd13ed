/** The design, its options or the toolchain keep it from being built. */
export class CompileError extends Error {
  override readonly name = 'CompileError';
  readonly isUsageError = true;
}
