import type { Level } from '../../../model/can/index.js';
import type { Alarm, Simulation } from '../../sim/index.js';

/** A transport delay: it passes every pulse that still has a width when it comes out. */
export class DelayLine {
  private readonly alarm: Alarm;
  /** When the output flips, earliest first. */
  private readonly flips: number[] = [];
  private input: Level;
  private output: Level;

  constructor(
    private readonly sim: Simulation,
    level: Level,
    private readonly deliver: (level: Level) => void,
  ) {
    this.input = this.output = level;
    this.alarm = sim.alarm(() => this.flip());
  }

  /** The output takes `level` at `time`; at once if that is now. */
  push(level: Level, time: number): void {
    if (level === this.input) return;
    this.input = level;
    const flips = this.flips;
    if (flips.length > 0) {
      if (time > flips[flips.length - 1]) flips.push(time);
      else flips.pop();
      if (flips.length === 0) this.alarm.cancel();
    } else if (time > this.sim.now) {
      flips.push(time);
      this.alarm.set(time);
    } else {
      this.output = level;
      this.deliver(level);
    }
  }

  private flip(): void {
    this.flips.shift();
    if (this.flips.length > 0) this.alarm.set(this.flips[0]);
    this.output = this.output === 0 ? 1 : 0;
    this.deliver(this.output);
  }
}
