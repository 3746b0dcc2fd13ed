import type { Part } from '../base/markup.js';
import type { Page } from './page.js';

/** `failed`: a check found a fault. `short`: none did, but the goal is not reached. */
export type Standing = 'met' | 'short' | 'failed' | 'not-run';

/** One condition of sign-off. */
export interface Gate {
  readonly goal: string;
  /** What runs this part. */
  readonly command: string;
  /** Of the sources that it ran on, if it ran apart from the tests. */
  readonly rtlHash?: string;
  /** Absent if the part was not run. */
  readonly outcome?: { readonly standing: Exclude<Standing, 'not-run'>; readonly text: string };
}

/** One part of the summary, with the pages that it links to. */
export interface Section {
  readonly id: string;
  readonly title: string;
  readonly gate?: Gate;
  /** Absent if there is nothing to show. */
  readonly body?: Part;
  readonly pages?: readonly Page[];
}
