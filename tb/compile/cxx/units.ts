// Groups the files that Verilator writes into units for the compiler, each of which costs a start.
export interface SourceFile {
  readonly name: string;
  readonly bytes: number;
}

export interface Unit {
  /** `loop` holds the start of the fast code, which the kernel's loop calls. */
  readonly kind: 'loop' | 'fast' | 'slow';
  readonly files: readonly string[];
}

const UNIT_BYTES = 600_000;
/** Optimising this much code that runs only once takes as long as starting another unit. */
const FEW_SLOW_BYTES = 64_000;

function groupBySize(files: readonly SourceFile[]): string[][] {
  const groups: string[][] = [];
  let bytes = Number.POSITIVE_INFINITY;
  for (const file of files) {
    if (bytes > UNIT_BYTES) {
      groups.push([]);
      bytes = 0;
    }
    groups[groups.length - 1].push(file.name);
    bytes += file.bytes;
  }
  return groups;
}

export function unitsOf(fast: readonly SourceFile[], slow: readonly SourceFile[]): Unit[] {
  const hasFewSlow = slow.reduce((sum, { bytes }) => sum + bytes, 0) <= FEW_SLOW_BYTES;
  return [
    ...groupBySize(hasFewSlow ? [...fast, ...slow] : fast).map(
      (files, index): Unit => ({ kind: index === 0 ? 'loop' : 'fast', files }),
    ),
    ...groupBySize(hasFewSlow ? [] : slow).map((files): Unit => ({ kind: 'slow', files })),
  ];
}
