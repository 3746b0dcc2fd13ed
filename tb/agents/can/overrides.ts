import type { Level } from '../../../model/can/index.js';
import type { Alarm, Simulation } from '../../sim/index.js';
import { wholeDuration } from './checks.js';

/** A level to hold, or the opposite of whatever the wire would carry. */
export type Forcing = Level | 'invert';

export interface Override {
  release(): void;
}

interface Entry {
  readonly forcing: Forcing;
  readonly until: number;
}

/** The overrides on one wire. Each acts on the result of those that began before it. */
export class Overrides {
  private entries: Entry[] = [];
  private alarm: Alarm | undefined = undefined;

  constructor(
    private readonly sim: Simulation,
    private readonly changed: () => void,
  ) {}

  apply(level: Level): Level {
    let result = level;
    for (let i = 0; i < this.entries.length; i++) {
      const { forcing } = this.entries[i];
      result = forcing === 'invert' ? ((result ^ 1) as Level) : forcing;
    }
    return result;
  }

  add(forcing: Forcing, duration: number | undefined): Override {
    const length = duration === undefined ? Infinity : wholeDuration(duration, 'An override');
    const entry = { forcing, until: this.sim.now + length };
    this.update([...this.entries, entry]);
    return { release: () => this.update(this.entries.filter((other) => other !== entry)) };
  }

  private update(entries: Entry[]): void {
    this.entries = entries.filter((entry) => entry.until > this.sim.now);
    const next = Math.min(...this.entries.map((entry) => entry.until));
    if (next < Infinity) {
      this.alarm ??= this.sim.alarm(() => this.update(this.entries));
      this.alarm.set(next);
    } else {
      this.alarm?.cancel();
    }
    this.changed();
  }
}
