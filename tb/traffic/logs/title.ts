import type { TextSyntax } from './text-format.js';

/** Longer than any line that tells a format, and short enough for any pattern to be quick. */
export const TELLING_LENGTH = 1024;
const MIN_FAMILIAR_WORDS = 3;

function shapesOf(line: string): string[] {
  return line
    .toLowerCase()
    .replace(/[0-9a-f]/g, '0')
    .split(/\s+/);
}

/** Tells the free text that someone has put above a log from a first frame that is damaged. */
export class Title {
  private readonly isAboveHeader: boolean;
  private hasEnded = false;
  private frameShapes: Set<string> | undefined;

  constructor(
    private readonly syntax: TextSyntax,
    private readonly headLines: readonly string[],
  ) {
    this.isAboveHeader = syntax.isHeader?.(headLines.find(syntax.isSignature) ?? '') ?? false;
  }

  /** Takes the lines in their order. */
  includes(line: string): boolean {
    if (this.hasEnded) return false;
    const start = line.slice(0, TELLING_LENGTH);
    this.hasEnded =
      this.syntax.isSignature(start) ||
      (!this.isAboveHeader && (this.syntax.resemblesFrame(start) || this.isLikeFramesBelow(start)));
    return !this.hasEnded;
  }

  /** Whether nearly all its words have the shape of some word in the file's frames. */
  private isLikeFramesBelow(line: string): boolean {
    const { isSignature, resemblesFrame } = this.syntax;
    this.frameShapes ??= new Set(
      this.headLines.filter((each) => isSignature(each) && resemblesFrame(each)).flatMap(shapesOf),
    );
    const shapes = shapesOf(line);
    const familiar = shapes.filter((shape) => this.frameShapes?.has(shape));
    return new Set(familiar).size >= MIN_FAMILIAR_WORDS && familiar.length >= shapes.length * 0.7;
  }
}
