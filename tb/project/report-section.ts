// What a report is made of. A project may add sections of its own.
import type { Markup, Part } from '../base/markup.js';
import type { TestResult } from '../results/results.js';

/**
 * `failed`: a check found a fault. `short`: none did, but the goal is not reached. `absent`: the
 * project has no such part, and its goals ask for none.
 */
export type Standing = 'met' | 'short' | 'failed' | 'not-run' | 'absent';

/** One condition of sign-off. */
export interface Gate {
  readonly goal: string;
  /** What runs this part. */
  readonly command: string;
  /** Of the sources that it ran on, if it ran apart from the tests. */
  readonly rtlHash?: string;
  /** Its command writes a folder of its own, which `canbench report` joins with the tests'. */
  readonly isSeparate?: boolean;
  /** Undefined if the part was not run. */
  readonly outcome?: { readonly standing: Exclude<Standing, 'not-run'>; readonly text: string };
}

export interface Page {
  /** Relative to the run's folder, as all links are. */
  readonly path: string;
  readonly title: string;
  readonly body: Markup;
}

/** One part of the summary, with the pages that it links to. */
export interface Section {
  readonly id: string;
  readonly title: string;
  readonly gate?: Gate;
  /** Undefined if there is nothing to show. */
  readonly body?: Part;
  /** Where the top bar leads, if not to the body. */
  readonly address?: string;
  readonly pages?: readonly Page[];
}

/** How one section refers to the others. */
export interface Links {
  /** The address at which the report shows this run's failure. */
  failureOf(run: TestResult): string;
  /** Links to the requirements that name this test. */
  requirementsOf(test: string): Part;
}
