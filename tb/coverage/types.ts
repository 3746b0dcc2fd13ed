export const COVERAGE_KINDS = ['line', 'branch', 'toggle', 'state', 'arc', 'functional'] as const;

export type CoverageKind = (typeof COVERAGE_KINDS)[number];

/** One thing that a run may hit. Items of different runs are the same if all their fields are. */
export interface CoverageItem {
  readonly kind: CoverageKind;
  /** The instance's path, or the covergroup. */
  readonly scope: string;
  /** The bin, the bit that toggles, the state, the arc, or what kind of block or branch it is. */
  readonly name: string;
  /** The cover point or cross, the state register, or `cover` for a cover statement of the RTL. */
  readonly point?: string;
  /** For a bin of a cross, the bin of each point, in the cross's order. */
  readonly cross?: Readonly<Record<string, string>>;
  /** Relative to the RTL's folder. */
  readonly file?: string;
  readonly line?: number;
  /** For a line or a branch, all lines of the statements that it stands for. */
  readonly lines?: readonly number[];
}

/** What one simulation hit. `counts` runs parallel to `items`, and includes the zeros. */
export interface CoverageSample {
  readonly items: readonly CoverageItem[];
  readonly counts: readonly number[];
  /** Of the RTL's sources, whatever the parameters. Code coverage has it. */
  readonly sourceHash?: string;
}

/** Names a run well enough to repeat it. */
export interface RunName {
  readonly name: string;
  readonly seed: number;
  readonly parameters: Readonly<Record<string, number | string>>;
  /** The command that repeats it. */
  readonly replay?: string;
}

export interface MergedItem extends CoverageItem {
  readonly hits: number;
  /** One run that hit it. It does not depend on the order of merging. */
  readonly hitBy?: RunName;
  /** The reason of the waiver that covers it. */
  readonly waiver?: string;
}
