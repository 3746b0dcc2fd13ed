import type { Level } from './types.js';

/** Consumed entries are moved out once there are this many, so a backlog stays cheap. */
const COMPACT_AT = 1024;

/** One wire's level over the cycles still of interest: a first level and the cycles it flips in. */
export class Waveform {
  private level: Level = 1;
  private flips: number[] = [];
  private head = 0;
  private tail = 0;

  /** The wire is at `level` from `cycle` on. A second call for one cycle replaces the first. */
  set(cycle: number, level: Level): void {
    const pending = this.tail - this.head;
    if ((this.level ^ (pending & 1)) === level) return;
    if (pending > 0 && this.flips[this.tail - 1] === cycle) this.tail--;
    else this.flips[this.tail++] = cycle;
  }

  levelAt(cycle: number): Level {
    let at = this.head;
    while (at < this.tail && this.flips[at] <= cycle) at++;
    return (this.level ^ ((at - this.head) & 1)) as Level;
  }

  /** The first cycle in which the wire goes to 0, or Infinity. */
  get nextFall(): number {
    const at = this.head + 1 - this.level;
    return at < this.tail ? this.flips[at] : Infinity;
  }

  /** Forgets the flips before `cycle`, and returns the level of the cycle before it. */
  consume(cycle: number): Level {
    if (this.head < this.tail && this.flips[this.head] < cycle) this.dropBefore(cycle);
    return this.level;
  }

  copyFrom(other: Waveform): void {
    this.level = other.level;
    this.flips = other.flips.slice(other.head, other.tail);
    this.head = 0;
    this.tail = this.flips.length;
  }

  key(): string {
    return `${this.level}:${this.flips.slice(this.head, this.tail)}`;
  }

  private dropBefore(cycle: number): void {
    const { flips, tail } = this;
    let head = this.head;
    while (head < tail && flips[head] < cycle) head++;
    this.level = (this.level ^ ((head - this.head) & 1)) as Level;
    if (head === tail || (head >= COMPACT_AT && 2 * head >= tail)) {
      if (head < tail) flips.copyWithin(0, head, tail);
      this.tail -= head;
      head = 0;
    }
    this.head = head;
  }
}
