/** One thing that the design must do, and the evidence for it. */
export interface Requirement {
  /** Unique in the plan. */
  readonly id: string;
  readonly text: string;
  /** Names or titles of tests. `*` stands for any run of characters, and nothing else is special. */
  readonly tests?: readonly string[];
  /**
   * A covergroup, one of its points or crosses as `group/point`, or the path of a cover property,
   * such as `top.u_fifo.c_full`. `*` works here too.
   */
  readonly covergroups?: readonly string[];
}

export interface Section<Item = Requirement> {
  readonly title: string;
  readonly requirements: readonly Item[];
}

export type Testplan = readonly Section[];

/** One run of a test. */
export interface Outcome {
  readonly name: string;
  readonly status: 'passed' | 'failed' | 'skipped';
}

/** The runs of one test. Skipped runs count for nothing. */
export interface TestTally {
  readonly name: string;
  readonly passed: number;
  readonly failed: number;
  /** False for a pattern that fits no test. */
  readonly isKnown: boolean;
}

export interface BinTally {
  readonly name: string;
  readonly hit: number;
  /** Waived bins are left out. */
  readonly total: number;
  /** Undefined if no run measured it. A cover property has no `group`. */
  readonly found?: { readonly group?: string; readonly point?: string };
}

/**
 * `failed`: a run failed. `not-run`: nothing of it ran. `partial`: some of it did not run, or a bin
 * is empty. `passed`: all of it ran and passed, and every bin is hit.
 */
export type Verdict = 'passed' | 'failed' | 'partial' | 'not-run';

/** Patterns are expanded. One that fits nothing stays, as evidence that is missing. */
export interface RequirementStatus {
  readonly id: string;
  readonly text: string;
  readonly status: Verdict;
  readonly tests: readonly TestTally[];
  readonly covergroups: readonly BinTally[];
}
