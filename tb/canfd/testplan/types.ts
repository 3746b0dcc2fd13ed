/** One thing that the core must do, and the evidence for it. */
export interface Requirement {
  /** Kebab-case, and unique in the plan. */
  readonly id: string;
  readonly text: string;
  /** Names of scenarios; `*` stands for any run of characters. */
  readonly scenarios: readonly string[];
  /** Numbers of ISO 16845-1 cases; `7.2.*` is all of 7.2. */
  readonly cases?: readonly string[];
  /** A covergroup, or one of its points or crosses as `group/point`. */
  readonly covergroups?: readonly string[];
}

export interface Section<Item = Requirement> {
  readonly title: string;
  readonly requirements: readonly Item[];
}

/** One run of a scenario, or of a conformance case, which is then named by its number. */
export interface Outcome {
  readonly name: string;
  readonly status: 'passed' | 'failed' | 'skipped';
}

/** The runs of one scenario or case. Skipped runs count for nothing. */
export interface Tally {
  readonly name: string;
  readonly passed: number;
  readonly failed: number;
}

export interface BinTally {
  readonly name: string;
  readonly hit: number;
  /** Waived bins are left out. 0 if no run had this covergroup. */
  readonly total: number;
}

/**
 * `failed`: a run failed. `not-run`: nothing of it ran. `partial`: some of it did not run, or a bin
 * is empty. `passed`: all of it ran and passed, and every bin is hit.
 */
export type Verdict = 'passed' | 'failed' | 'partial' | 'not-run';

export interface RequirementStatus {
  readonly id: string;
  readonly text: string;
  readonly status: Verdict;
  /** With patterns expanded. */
  readonly scenarios: readonly Tally[];
  readonly cases: readonly Tally[];
  readonly covergroups: readonly BinTally[];
}
