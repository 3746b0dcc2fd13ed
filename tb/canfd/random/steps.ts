import { UsageError } from '../../base/usage-error.js';

/** One thing that one actor of a random run does. It has a seed of its own, so it may be left out. */
export interface Step {
  readonly round: number;
  readonly actor: string;
  /** From 1. */
  readonly number: number;
}

/** Consecutive steps of one actor. */
export interface StepRange {
  readonly round: number;
  readonly actor: string;
  readonly first: number;
  last: number;
}

export const MAX_CHOSEN_STEPS = 10_000;
const RANGE = /^([1-9]\d{0,8})\.(host|partner[1-3]|fault|end)\.([1-9]\d{0,8})(?:-(\d{1,9}))?$/;

export function countSteps(ranges: readonly StepRange[]): number {
  return ranges.reduce((sum, { first, last }) => sum + last - first + 1, 0);
}

export function stepsIn(ranges: readonly StepRange[]): Step[] {
  return ranges.flatMap(({ round, actor, first, last }) =>
    Array.from({ length: last - first + 1 }, (_, index) => ({
      round,
      actor,
      number: first + index,
    })),
  );
}

/** Reads a list such as `2.host.3-5,2.partner1.4`. */
export function parseSteps(text: string): Step[] {
  const ranges = text.split(',').map((part) => {
    const [, round, actor, first, last = first] = RANGE.exec(part.trim()) ?? [];
    if (Number(first) <= Number(last)) return { round: +round, actor, first: +first, last: +last };
    throw new UsageError(
      `"${part}" is no step. Write ROUND.ACTOR.N or ROUND.ACTOR.N-M, as in 2.host.3-5; ` +
        'the actors are host, partner1 to partner3, fault and end',
    );
  });
  if (countSteps(ranges) <= MAX_CHOSEN_STEPS) return stepsIn(ranges);
  throw new UsageError(`At most ${MAX_CHOSEN_STEPS} steps can be chosen`);
}

export function formatSteps(steps: readonly Step[]): string {
  const ranges: StepRange[] = [];
  for (const { round, actor, number } of steps) {
    const open = ranges.at(-1);
    if (open?.round === round && open.actor === actor && open.last === number - 1) open.last++;
    else ranges.push({ round, actor, first: number, last: number });
  }
  const numbers = ({ first, last }: StepRange) => (first === last ? first : `${first}-${last}`);
  return ranges.map((range) => `${range.round}.${range.actor}.${numbers(range)}`).join(',');
}

function ascending(numbers: readonly number[]): number[] {
  return [...new Set(numbers)].sort((a, b) => a - b);
}

/** Hands out the steps of one run: all in turn, or only the chosen ones. */
export class Steps {
  /** What a run without a choice has begun. Choosing all of it repeats that run. */
  readonly begun: StepRange[] = [];

  constructor(readonly chosen?: readonly Step[]) {}

  /** Without a choice, rounds go on until `isDone`. */
  *rounds(isDone: () => boolean): Generator<number> {
    if (this.chosen) yield* ascending(this.chosen.map(({ round }) => round));
    else for (let round = 1; !isDone(); round++) yield round;
  }

  /** Without a choice, an actor goes on until `isDone`. */
  *of(round: number, actor: string, isDone: () => boolean): Generator<number> {
    if (this.chosen) {
      yield* this.chosenOf(round, actor);
      return;
    }
    const range = { round, actor, first: 1, last: 0 };
    while (!isDone()) {
      if (++range.last === 1) this.begun.push(range);
      yield range.last;
    }
  }

  /** For an actor that has just one step in a round. */
  takesOnly(round: number, actor: string): boolean {
    return !this.of(round, actor, () => false).next().done;
  }

  chosenOf(round: number, actor: string): number[] {
    const own = this.chosen?.filter((step) => step.round === round && step.actor === actor) ?? [];
    return ascending(own.map(({ number }) => number));
  }
}
