import type { CoverageOptions } from './coverage-options.js';

/** One of a design's builds, with all that sets it apart from the others. */
export interface BuildVariant {
  readonly waves: boolean;
  readonly coverage?: CoverageOptions;
}
