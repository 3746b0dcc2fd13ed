/** What `make formal` writes to build/formal/proofs.json. */
export interface ProofSummary {
  readonly formatVersion: typeof PROOFS_FORMAT_VERSION;
  /** Identifies the sources that were proved. */
  readonly rtlHash: string;
  readonly tools: readonly string[];
  readonly passed: boolean;
  readonly proofs: readonly ProofResult[];
}

export const PROOFS_FORMAT_VERSION = 1;

export interface ProofResult {
  readonly name: string;
  /** What is proved, in one sentence. */
  readonly claim: string;
  /**
   * - `proved`: for all time, with every cover reached and every planted fault found
   * - `failed`: an assertion fails on a path from reset
   * - `unproved`: no such path was found, but the induction does not close
   * - `vacuous`: a cover was not reached, or a planted fault was not found
   */
  readonly status: 'proved' | 'failed' | 'unproved' | 'vacuous';
  /** The steps of the base case and of the induction. */
  readonly depth: number;
  readonly assertions: number;
  readonly assumptions: number;
  /** `step` is missing if it was not reached. */
  readonly covers: readonly { readonly name: string; readonly step?: number }[];
  /** `foundBy` names the assertion that failed, and is missing if none did. */
  readonly faults: readonly { readonly name: string; readonly foundBy?: string }[];
  /** For `failed` and `unproved`. `trace` is a VCD file, relative to proofs.json. */
  readonly counterexample?: { readonly assertion: string; readonly trace: string };
  readonly seconds: number;
}
