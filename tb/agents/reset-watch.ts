import type { Clock, ResetPin, Subscription } from '../sim/index.js';
import type { BusPorts } from './bus-ports.js';

export interface ResetOption {
  /** By default the first pin that `clock.reset` drives, or else a port such as `aresetn`. */
  readonly reset?: ResetPin;
}

/** Follows an agent's reset. */
export class ResetWatch {
  isAsserted = false;
  pin: ResetPin | undefined;
  private subscription: Subscription | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly onChange: (isAsserted: boolean) => void,
  ) {}

  follow(pin: ResetPin | undefined, ports: BusPorts): void {
    if (pin) this.bind(pin);
    else this.clock.onResetPin((driven) => this.bind(driven));
    const signal = this.pin ? undefined : ports.activeLowReset();
    if (signal) this.bind({ signal, activeLow: true });
  }

  private bind(pin: ResetPin): void {
    const update = (level: number) => {
      if (this.isAsserted === (level === (pin.activeLow ? 0 : 1))) return;
      this.isAsserted = !this.isAsserted;
      this.onChange(this.isAsserted);
    };
    this.pin = pin;
    this.subscription?.cancel();
    this.subscription = pin.signal.onChange(update);
    update(pin.signal.value);
  }
}
