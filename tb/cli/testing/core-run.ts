import { rtlHashOf } from '../../canfd/core-build.js';
import { bins, runFolder } from '../../regress/testing/run-folders.js';
import { scratchFolder } from './run-cli.js';

export const CORE_HASH = rtlHashOf({});

/** The folder of one passed run on the core that ships, as release 0.1.0 stored it. */
export function coreRun(seed: number): string {
  return runFolder(scratchFolder(), seed, bins(4), CORE_HASH);
}
