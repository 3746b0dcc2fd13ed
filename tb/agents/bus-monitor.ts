import { hex } from '../base/hex.js';
import type { OptionNames } from '../base/options.js';
import {
  type Clock,
  type EdgeCallback,
  formatTime,
  type OutputSignal,
  warnOfUnknownOptions,
} from '../sim/index.js';
import { ProtocolViolation } from './bus-errors.js';
import type { BusPorts, Word } from './bus-ports.js';
import type { HostTransfer } from './host-port.js';
import { type ResetOption, ResetWatch } from './reset-watch.js';

/** `Data` is `bigint` on a bus of more than 32 bits. */
export interface BusTransfer<Data extends Word = number> extends Omit<HostTransfer, 'data'> {
  /** The whole word on the pins. */
  readonly data: Data;
  /** One bit per byte written; all bytes for a read, and on a bus without strobes. */
  readonly strobe: number;
}

export interface MonitorOptions<Data extends Word = number> extends ResetOption {
  readonly onTransfer?: (transfer: BusTransfer<Data>) => void;
  /** Clock edges that the design may take to fall silent in reset; 1 by default. */
  readonly resetLatency?: number;
  /** Cycles that a slave may take to answer a complete request; no limit by default. */
  readonly maxLatency?: number;
}

const OPTIONS: OptionNames<MonitorOptions> = {
  reset: true,
  onTransfer: true,
  resetLatency: true,
  maxLatency: true,
};

/** Signals that must keep their values for a while. */
export class Payload {
  private readonly signals: readonly OutputSignal<Word>[];
  private readonly values: Word[];

  constructor(signals: readonly (OutputSignal<Word> | undefined)[]) {
    this.signals = signals.filter((signal) => signal !== undefined);
    this.values = this.signals.map(() => 0);
  }

  capture(): void {
    for (let index = 0; index < this.signals.length; index++) {
      this.values[index] = this.signals[index].value;
    }
  }

  /** Describes the first signal that differs from its captured value. */
  change(): string | undefined {
    for (let index = 0; index < this.signals.length; index++) {
      const { name, value } = this.signals[index];
      const before = this.values[index];
      if (value !== before) return `${name} changed from ${hex(before)} to ${hex(value)}`;
    }
    return undefined;
  }
}

/** What bus monitors share: they look at clock edges only while the bus is in use. */
export abstract class BusMonitor<Data extends Word> {
  protected readonly reset: ResetWatch;
  private readonly edges: EdgeCallback;
  private activity: readonly OutputSignal[] = [];
  private resetTime = 0;
  /** Clock edges that have seen the reset, as far as they matter. */
  private resetEdges = 0;

  protected constructor(
    private readonly name: string,
    protected readonly clock: Clock,
    protected readonly options: MonitorOptions<Data>,
  ) {
    warnOfUnknownOptions(clock.sim.log, 'a bus monitor', options, OPTIONS);
    this.edges = clock.onRising(() => {
      if (!(this.reset.isAsserted ? this.checkReset() : this.sample())) this.edges.disable();
    });
    this.reset = new ResetWatch(clock, () => {
      this.resetTime = clock.sim.now;
      this.resetEdges = 0;
      this.forget();
      this.edges.enable();
    });
  }

  /** Acts on a rising edge; false if the bus is idle. */
  protected abstract sample(): boolean;
  /** Drops all transfers under way. */
  protected abstract forget(): void;

  /** The last step of a subclass's constructor. The bus is idle while all of `activity` is low. */
  protected start(activity: readonly OutputSignal[], ports: BusPorts): void {
    this.activity = activity;
    for (const signal of activity) signal.onChange((level) => level === 1 && this.edges.enable());
    this.reset.follow(this.options.reset, ports);
    this.edges.enable();
  }

  protected violation(what: string): ProtocolViolation {
    const where = `at ${formatTime(this.clock.sim.now)}, on ${this.name || 'the bus'}`;
    return new ProtocolViolation(`${where}: ${what}`);
  }

  protected checkLatency(cycles: number, kind: string): void {
    const { maxLatency = Infinity } = this.options;
    if (cycles <= maxLatency) return;
    const waits = this.clock.sim.describeWaits();
    throw this.violation(
      `timed out, with no answer to a ${kind} in ${maxLatency} cycles\n${waits}`,
    );
  }

  private checkReset(): boolean {
    if (this.clock.sim.now > this.resetTime) this.resetEdges++;
    if (this.resetEdges <= (this.options.resetLatency ?? 1)) return true;
    const active = this.activity.find((signal) => signal.value === 1);
    if (active) throw this.violation(`${active.name} is high during reset`);
    return false;
  }
}
