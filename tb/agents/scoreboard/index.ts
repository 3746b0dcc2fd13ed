import type { OptionNames } from '../../base/options.js';
import {
  Fifo,
  formatTime,
  type Simulation,
  taskOf,
  warnOfUnknownOptions,
} from '../../sim/index.js';
import { Comparison, show } from './differences.js';
import { isThenable } from './hidden-state.js';

/** What was observed is not what was expected. */
export class ScoreboardError extends Error {
  override readonly name = 'ScoreboardError';
}

export interface ScoreboardOptions<T> {
  readonly name?: string;
  /** Gives true or false at once. By default items are compared part by part. */
  readonly equals?: (expected: T, observed: T) => boolean;
  /** How messages show an item. */
  readonly format?: (item: T) => string;
  /** Lets a run pass in which nothing was checked. */
  readonly allowEmpty?: boolean;
}

type Key = string | number | bigint | boolean;

export interface KeyedScoreboardOptions<T> extends ScoreboardOptions<T> {
  /** Items with the same key keep their order; others may overtake them. */
  readonly key: (item: T) => Key;
}

const OPTIONS: OptionNames<ScoreboardOptions<never>> = {
  name: true,
  equals: true,
  format: true,
  allowEmpty: true,
};

interface Entry<T> {
  readonly side: 'expected' | 'observed';
  readonly item: T;
  readonly time: number;
}

interface Mismatch {
  readonly verdict: string;
  readonly details: readonly string[];
}

function incomparable(details: readonly string[]): Mismatch {
  return { verdict: 'cannot be compared', details };
}

const MAX_LINES = 10;

function indented(lines: readonly string[], total = lines.length): string {
  const more = total > MAX_LINES ? [`and ${total - MAX_LINES} more`] : [];
  return [...lines.slice(0, MAX_LINES), ...more].map((line) => `\n  ${line}`).join('');
}

/**
 * Pairs what is expected with what is observed, whichever comes first. A mismatch fails the run at
 * once. At its end, so does an item without a partner, or having checked nothing.
 */
abstract class Scoreboard<T> {
  private readonly label: string;
  /** The entries of one key are all of one side. */
  private readonly unpaired = new Map<Key | undefined, Fifo<Entry<T>>>();
  private readonly counts = { expected: 0, observed: 0, checked: 0 };
  private readonly onDrained: (() => void)[] = [];
  private isCheckDue = false;

  protected constructor(
    private readonly sim: Simulation,
    private readonly options: ScoreboardOptions<T>,
  ) {
    if (typeof sim?.onEnd !== 'function')
      throw new TypeError('a scoreboard takes sim, then options');
    this.label = options.name === undefined ? 'the scoreboard' : `scoreboard "${options.name}"`;
    this.checkAtEnd();
  }

  /** Pairs that have matched. */
  get checked(): number {
    return this.counts.checked;
  }

  /** Items that are expected and have not been observed yet. */
  get pending(): number {
    return this.counts.expected;
  }

  expect(item: T): void {
    this.add({ side: 'expected', item, time: this.sim.now });
  }

  observe(item: T): void {
    this.add({ side: 'observed', item, time: this.sim.now });
  }

  /** Resolves when nothing is pending. */
  drained(): Promise<void> {
    if (this.pending === 0) return Promise.resolve();
    const description = () => `${this.label} to observe ${this.pending} more`;
    return this.sim.wait(description, (resolve) => this.onDrained.push(resolve));
  }

  protected abstract keyOf(item: T): Key | undefined;

  private add(entry: Entry<T>): void {
    // Throws once the simulation has ended, when no mismatch could fail it any more.
    taskOf(this.sim, this.label);
    // An `onEnd` callback may add items after the check.
    if (!this.isCheckDue) this.checkAtEnd();
    const key = this.keyOf(entry.item);
    const line = this.unpaired.get(key) ?? new Fifo<Entry<T>>();
    const partner = line.first;
    if (partner === undefined || partner.side === entry.side) {
      line.push(entry);
      this.unpaired.set(key, line);
      this.counts[entry.side]++;
      return;
    }
    line.shift();
    if (line.length === 0) this.unpaired.delete(key);
    this.counts[partner.side]--;
    if (entry.side === 'observed') this.compare(partner, entry, key);
    else this.compare(entry, partner, key);
    if (this.pending === 0) for (const resolve of this.onDrained.splice(0)) resolve();
  }

  private compare(expected: Entry<T>, observed: Entry<T>, key: Key | undefined): void {
    const mismatch = this.mismatchOf(expected.item, observed.item);
    if (mismatch === undefined) {
      this.counts.checked++;
      return;
    }
    const which = `item ${this.checked + 1}${key === undefined ? '' : `, with key ${show(key)},`}`;
    const heading = `at ${formatTime(this.sim.now)}, ${which} of ${this.label} ${mismatch.verdict}`;
    const lines = [this.describe(expected), this.describe(observed)];
    this.sim.fail(new ScoreboardError(heading + indented(lines) + indented(mismatch.details)));
  }

  private mismatchOf(expected: T, observed: T): Mismatch | undefined {
    const { equals } = this.options;
    // The fields that `equals` reads of two promises would all be undefined, and so equal.
    const isCustom = equals && !isThenable(expected) && !isThenable(observed);
    if (isCustom) {
      const answer: unknown = equals(expected, observed);
      if (answer === true) return undefined;
      if (answer !== false) return incomparable([`equals gave ${show(answer)}, not true or false`]);
    }
    const { isMatch, differences, obstacles } = new Comparison(expected, observed);
    if (!isCustom && isMatch) return undefined;
    if (!isCustom && obstacles.length > 0) {
      return incomparable([
        ...obstacles,
        ...differences,
        'pass plain data, or the option "equals"',
      ]);
    }
    return { verdict: 'differs', details: typeof expected === 'object' ? differences : [] };
  }

  private checkAtEnd(): void {
    this.isCheckDue = true;
    this.sim.onEnd((failure) => {
      this.isCheckDue = false;
      if (!failure) this.checkEnd();
    });
  }

  private checkEnd(): void {
    const { expected, observed, checked } = this.counts;
    if (expected + observed > 0) {
      const entries = [...this.unpaired.values()].flatMap((line) => line.toArray());
      const oldest = entries.sort((a, b) => a.time - b.time).slice(0, MAX_LINES);
      const lines = oldest.map((entry) => this.describe(entry));
      throw new ScoreboardError(
        `${this.label} ends with ${checked} matched, ${expected} expected and never observed, ` +
          `${observed} observed and never expected${indented(lines, entries.length)}`,
      );
    }
    if (checked === 0 && !this.options.allowEmpty) {
      throw new ScoreboardError(`${this.label} checked nothing`);
    }
  }

  private describe({ side, item, time }: Entry<T>): string {
    return `${side} at ${formatTime(time)}: ${(this.options.format ?? show)(item)}`;
  }
}

/** For a design that keeps the order of its items. */
export class InOrderScoreboard<T = unknown> extends Scoreboard<T> {
  constructor(sim: Simulation, options: ScoreboardOptions<T> = {}) {
    super(sim, options);
    warnOfUnknownOptions(sim.log, 'an InOrderScoreboard', options, OPTIONS);
  }

  protected keyOf(): undefined {
    return undefined;
  }
}

/** For a design that may reorder items of different keys, such as IDs or channels. */
export class KeyedScoreboard<T = unknown> extends Scoreboard<T> {
  private readonly key: (item: T) => Key;

  constructor(sim: Simulation, options: KeyedScoreboardOptions<T>) {
    if (typeof options?.key !== 'function') {
      throw new TypeError('a KeyedScoreboard needs a key, such as { key: (item) => item.id }');
    }
    super(sim, options);
    warnOfUnknownOptions(sim.log, 'a KeyedScoreboard', options, { ...OPTIONS, key: true });
    this.key = options.key;
  }

  protected keyOf(item: T): Key {
    const key = this.key(item);
    if (typeof key === 'bigint' && Number.isSafeInteger(Number(key))) return Number(key);
    if (!['object', 'function', 'undefined'].includes(typeof key) && !Number.isNaN(key)) return key;
    throw new TypeError(`a key is a number or a string, but that of ${show(item)} is ${show(key)}`);
  }
}
