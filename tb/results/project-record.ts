// What project.json says: which project made a folder of results, and where its sources are.
import type { Exclusion } from '../coverage/covergroup/types.js';
import type { ParameterSet } from './results.js';

export const PROJECT_FORMAT_VERSION = 1;

export interface TestClaim {
  readonly name: string;
  /** What a pass shows. Empty if the name says it. */
  readonly claim: string;
  /** `--list` shows it in brackets, as in "needs RX FIFO 1". */
  readonly remark?: string;
}

/** What loading and running the tests has shown of a project. */
export interface Findings {
  /**
   * The `hashFile` of each source that was simulated, by its path from the project's folder. Runs
   * that disagree on a file never merge, and the report finds the folder by these files.
   */
  readonly files?: Readonly<Record<string, string>>;
  /** The ignored and illegal bins, by covergroup. */
  readonly exclusions?: Readonly<Record<string, readonly Exclusion[]>>;
}

/** A folder without one was stored by release 0.1.0, and is the CAN core's. */
export interface ProjectRecord {
  readonly formatVersion: typeof PROJECT_FORMAT_VERSION;
  readonly type: 'canfd' | 'ava';
  /** Where the project's folder was: relative to this file, and as an absolute path. */
  readonly folder: { readonly relative: string; readonly absolute: string };
  readonly tests: readonly TestClaim[];
  readonly parameterSets: readonly ParameterSet[];
  readonly findings: Findings;
}
