import type { CoverageOptions } from './coverage/coverage-options.js';
import type { CompileOptions } from './request.js';

/** One of a design's builds, with all that sets it apart from the others. */
export interface BuildVariant {
  readonly waves: boolean;
  readonly coverage?: CoverageOptions;
}

/** By default, the one that the options ask for at once. */
export function variantOf(
  options: CompileOptions,
  { waves = false, coverage }: Pick<CompileOptions, 'waves' | 'coverage'> = options,
): BuildVariant {
  const settings = typeof options.coverage === 'object' ? options.coverage : {};
  return { waves, coverage: coverage ? settings : undefined };
}
