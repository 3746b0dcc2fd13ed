import type { Addon } from './kernel.js';
import type { Port, UntypedPorts } from './types.js';

/** Which of a design's builds a simulation needs. */
export interface Variant {
  readonly waves: boolean;
  readonly coverage?: boolean;
}

/** Something in the RTL that a simulation may hit. */
export interface CodeItem {
  /** `functional` is a `cover` statement. */
  readonly kind: 'line' | 'branch' | 'toggle' | 'state' | 'arc' | 'functional';
  /** The instance's path. */
  readonly scope: string;
  readonly name: string;
  /** The register of a state or an arc; `cover` for a cover statement. */
  readonly point?: string;
  /** Relative to the design's `sourceDir`. */
  readonly file: string;
  readonly line: number;
  /** For a line or a branch, all lines of the statements that it stands for. */
  readonly lines?: readonly number[];
}

/** What one simulation hit. All simulations of a design share one list of items. */
export interface CodeCoverage {
  readonly items: readonly CodeItem[];
  readonly counts: readonly number[];
  readonly sourceHash: string;
}

export interface Build extends Addon {
  /** Empty without coverage. */
  readonly coverageItems: readonly CodeItem[];
}

/** A compiled design. It has no state: each simulation makes a fresh instance. */
export interface Design<Ports = UntypedPorts> {
  readonly top: string;
  /** Changes with the sources, included files, parameters, defines, flags and tools. */
  readonly hash: string;
  /** Changes only with the text of the sources and included files. */
  readonly sourceHash: string;
  /** The deepest folder that holds all sources. */
  readonly sourceDir: string;
  /** Sorted by name. */
  readonly ports: readonly Port[];
  /** Never set: it only carries the type of `dut`. */
  readonly portsType?: Ports;
  /** For `simulate`: builds the variant if need be, and loads it. */
  load(variant: Variant): Promise<Build>;
}
