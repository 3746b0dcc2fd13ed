import type { MergedItem } from '../coverage/types.js';
import type { Results } from '../regress/results.js';

export interface CoverageData {
  /** Code and functional items alike, with their waivers applied. */
  readonly items: readonly MergedItem[];
  /** The folder that the items' files are relative to. */
  readonly rtlDir: string;
  /** Waivers that match nothing or whose item was hit, one sentence each. */
  readonly waiverProblems: readonly string[];
}

/** What a report shows. It says "not run" of every part that is left out. */
export interface ReportData {
  readonly results: Results;
  /** By the name of a scenario or conformance case, what a pass shows. */
  readonly claims: ReadonlyMap<string, string>;
  readonly coverage?: CoverageData;
}
