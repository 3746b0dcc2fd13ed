import type { Clock, ResetPin } from '../sim/index.js';

/** Follows an agent's reset: the pin it was given, or else the first that `clock.reset` drives. */
export class ResetWatch {
  isAsserted = false;
  private assertedAt = 0;

  constructor(
    private readonly clock: Clock,
    private readonly onChange: (isAsserted: boolean) => void,
  ) {}

  follow(pin: ResetPin | undefined): void {
    const bind = ({ signal, activeLow }: ResetPin) => {
      const update = (level: number) => {
        if (this.isAsserted === (level === (activeLow ? 0 : 1))) return;
        this.isAsserted = !this.isAsserted;
        if (this.isAsserted) this.assertedAt = this.clock.sim.now;
        this.onChange(this.isAsserted);
      };
      signal.onChange(update);
      update(signal.value);
    };
    if (pin) bind(pin);
    else this.clock.onResetPin(bind);
  }

  /** At a rising edge: how many edges have seen the reset, this one included. */
  get edges(): number {
    const { grid, sim } = this.clock;
    return grid.riseAfter(sim.now) - grid.riseAfter(this.assertedAt);
  }
}
