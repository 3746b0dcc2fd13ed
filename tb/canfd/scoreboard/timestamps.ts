import { TIMESTAMP_CYCLES } from '../../../model/canfd/registers.js';
import { WORD } from '../../../model/canfd/words.js';

export const TIMESTAMP_PERIOD = 2 ** WORD.RX_DLC.fields.TIMESTAMP.width;
/** The `can_clk` cycles from one wrap to the next. */
export const WRAP_CYCLES = TIMESTAMP_PERIOD * TIMESTAMP_CYCLES;

/** What the counter holds so many cycles after its restart. */
export function countAfter(cycles: number): number {
  return Math.floor(cycles / TIMESTAMP_CYCLES) % TIMESTAMP_PERIOD;
}

/** One run of the counter. It starts in some cycle from `first` to `last`; reads narrow that down. */
export interface Origin {
  first: number;
  last: number;
}

/** The count in one cycle. It belongs to one of `origins`, which are in order of time. */
export interface Stamp {
  readonly cycle: number;
  readonly origins: readonly Origin[];
}

/** One way to explain a count: the starts of `origin` that fit, and the cycles it may be from. */
export interface Fit extends Readonly<Origin> {
  readonly origin: Origin;
  readonly firstCycle: number;
  readonly lastCycle: number;
}

/** The counter returns to 0 in some cycle from `first` to `last`, unless CTS forestalls it. */
export interface Wrap extends Readonly<Origin> {
  optional: boolean;
}

/** The ways in which the counter can hold `count` in some cycle from `from` to `to`. */
export function fitsOf(origins: readonly Origin[], count: number, from: number, to: number): Fit[] {
  const fits: Fit[] = [];
  let end = to;
  for (let index = origins.length - 1; index >= 0 && end >= from; index--) {
    const origin = origins[index];
    // The counter holds `count` from `least` to `most` cycles after its restart.
    const ends = (count + 1) * TIMESTAMP_CYCLES - 1;
    const wraps = Math.max(0, Math.ceil((from - origin.last - ends) / WRAP_CYCLES));
    const most = ends + wraps * WRAP_CYCLES;
    const least = most - (TIMESTAMP_CYCLES - 1);
    const first = Math.max(origin.first, from - most);
    const last = Math.min(origin.last, end - least);
    if (first <= last) {
      const [firstCycle, lastCycle] = [Math.max(from, first + least), Math.min(end, last + most)];
      fits.push({ origin, first, last, firstCycle, lastCycle });
    }
    end = Math.min(end, origin.last - 1);
  }
  return fits;
}

/** If one run of the counter explains a read, it has started where the read says. */
export function learnFrom(fits: readonly Fit[]): void {
  const origin = fits[0]?.origin;
  if (origin === undefined || fits.some((fit) => fit.origin !== origin)) return;
  origin.first = Math.min(...fits.map((fit) => fit.first));
  origin.last = Math.max(...fits.map((fit) => fit.last));
}

/** The lowest and highest count of each run that the cycles from `from` to `to` can lie in. */
export function countRanges(
  origins: readonly Origin[],
  from: number,
  to: number,
): [low: number, high: number][] {
  return origins.flatMap(({ first, last }, index): [number, number][] => {
    const end = Math.min(to, (origins[index + 1]?.last ?? Infinity) - 1);
    if (end < from || end < first) return [];
    return [[countAfter(Math.max(0, from - last)), countAfter(end - first)]];
  });
}

/** What is known of the timestamp counter since CEN rose. All times are cycles of the engine. */
export class TimestampCounter {
  lastWrap: Wrap | undefined = undefined;
  private readonly origins: Origin[] = [{ first: 0, last: 0 }];
  private current = this.origins[0];
  private elapsedAtWrap = WRAP_CYCLES;
  /** TSR never goes back behind what it has shown. */
  private shownCycle = 0;
  private shownOrigin = this.current;

  /** No stamp or read reaches further back than `memory` cycles. */
  constructor(private readonly memory: number) {}

  /** The next wrap, once it may have happened by `cycle`. */
  takeWrap(cycle: number): Wrap | undefined {
    const first = this.current.first + this.elapsedAtWrap;
    if (first > cycle) return undefined;
    this.lastWrap = { first, last: this.current.last + this.elapsedAtWrap, optional: false };
    this.elapsedAtWrap += WRAP_CYCLES;
    return this.lastWrap;
  }

  /** CTS acts in some cycle from `first` to `last`. Returns a wrap that may yet come before it. */
  clear(first: number, last: number): Wrap | undefined {
    const racing = this.takeWrap(last);
    if (this.lastWrap && this.lastWrap.last >= first) this.lastWrap.optional = true;
    this.current = { first, last };
    this.elapsedAtWrap = WRAP_CYCLES;
    this.origins.push(this.current);
    while (this.origins[1].last < first - this.memory) this.origins.shift();
    return racing;
  }

  stamp(cycle: number): Stamp {
    const oldest = this.origins.findLastIndex((origin) => origin.last <= cycle);
    const origins = this.origins.slice(Math.max(0, oldest));
    return { cycle, origins: origins.filter((origin) => origin.first <= cycle) };
  }

  /** The ways in which TSR can show `count` from a cycle between `from` and `to`. */
  fits(count: number, from: number, to: number): Fit[] {
    return fitsOf(this.unshown(), count, Math.max(from, this.shownCycle), to);
  }

  ranges(from: number, to: number): [low: number, high: number][] {
    return countRanges(this.unshown(), Math.max(from, this.shownCycle), to);
  }

  /** TSR has shown a count that these fits explain. */
  shown(fits: readonly Fit[]): void {
    this.shownOrigin = fits[fits.length - 1].origin;
    this.shownCycle = Math.min(...fits.map((fit) => fit.firstCycle));
    learnFrom(fits);
  }

  private unshown(): readonly Origin[] {
    const oldest = this.origins.lastIndexOf(this.shownOrigin);
    return oldest > 0 ? this.origins.slice(oldest) : this.origins;
  }
}
