import { UsageError } from '../base/usage-error.js';

/** The design, its options or the toolchain keep it from being built. */
export class CompileError extends UsageError {
  override readonly name = 'CompileError';
  /** The given parameters that the top module does not have, if that is the cause. */
  declare readonly unknownParameters?: readonly string[];
}
