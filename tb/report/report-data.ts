import { RTL_ADAPTER } from '../canfd/conformance/load-adapter.js';
import type { RequirementStatus, Section } from '../canfd/testplan/types.js';
import type { Exclusion } from '../coverage/covergroup/types.js';
import type { MergedItem } from '../coverage/types.js';
import type { MutationSummary } from '../results/mutants.js';
import type { ProofSummary } from '../results/proofs.js';
import type { Results, TestResult } from '../results/results.js';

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
  readonly coverage?: CoverageData;
  readonly mutants?: MutationSummary;
  readonly proofs?: ProofSummary;
}

export interface Claim {
  readonly name: string;
  /** What a pass shows. */
  readonly claim: string;
}

/** All that sign-off asks for, whether or not it was run. */
export interface Plan {
  readonly scenarios: readonly Claim[];
  /** The cores that the scenarios must run on, as changes to the defaults. */
  readonly parameterSets: readonly TestResult['parameters'][];
  readonly cases: readonly Claim[];
  readonly testplan: readonly Section<RequirementStatus>[];
  /** By covergroup. */
  readonly exclusions: ReadonlyMap<string, readonly Exclusion[]>;
}

export const isScenario = ({ adapter }: TestResult): boolean => adapter === undefined;

/** A conformance case that ran on the model or on a user's node says nothing about the core. */
export const isCaseOnCore = ({ adapter }: TestResult): boolean => adapter === RTL_ADAPTER;
