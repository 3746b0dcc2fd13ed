import { deriveSeed } from '../sim/index.js';

/** A variant's choices by label, such as `{ timing: 'slow', bit: '3' }`. */
export type Pins = Readonly<Record<string, string>>;

/** A list names numbers and words by themselves, and other things by their place from 1. */
export type Options<T> = readonly T[] | Readonly<Record<string, T>>;

/** Ends the writing of a variant that the pins leave out. */
export class Unwanted extends Error {}

export function formatPins(pins: Pins): string {
  return Object.entries(pins)
    .map(([label, name]) => `${label}=${name}`)
    .join(',');
}

function named<T>(options: Options<T>): [string, T][] {
  if (!Array.isArray(options)) return Object.entries(options);
  return options.map((option, n) => [
    typeof option === 'object' ? `${n + 1}` : `${option}`,
    option,
  ]);
}

/**
 * Walks through every combination of the choices that a case makes. The case runs once for each,
 * so a later choice may depend on an earlier one.
 */
export class Choices {
  /** Those of the run that is under way. */
  made: Record<string, string> = {};
  private readonly path: { taken: number; count: number }[] = [];
  private depth = 0;

  /** With `shuffleSeed`, each choice starts at an option that the seed picks. */
  constructor(
    private readonly pins: Pins,
    private readonly shuffleSeed?: number,
  ) {}

  get meetPins(): boolean {
    return Object.keys(this.pins).every((label) => Object.hasOwn(this.made, label));
  }

  /** There must be at least one option. */
  choose<T>(label: string, options: Options<T>): T {
    if (Object.hasOwn(this.made, label)) throw new RangeError(`${label} is chosen twice`);
    const wanted = named(options).filter(([name]) => name === (this.pins[label] ?? name));
    if (wanted.length === 0) throw new Unwanted();
    this.path[this.depth] ??= { taken: 0, count: wanted.length };
    const first = this.shuffleSeed === undefined ? 0 : deriveSeed(this.shuffleSeed, label);
    const [name, option] = wanted[(first + this.path[this.depth++].taken) % wanted.length];
    this.made[label] = name;
    return option;
  }

  /** Prepares the next run; false if there is none. */
  advance(): boolean {
    const { path } = this;
    this.made = {};
    this.depth = 0;
    while (path.length > 0 && ++path[path.length - 1].taken === path[path.length - 1].count) {
      path.pop();
    }
    return path.length > 0;
  }
}
