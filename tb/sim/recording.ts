import type { ClockSchedule } from './clocks/clock-grid.js';
import type { Kernel } from './kernel.js';
import type { OutputSignal, Simulation } from './types.js';

export interface RecordedClock extends ClockSchedule {
  readonly port: string;
}

export interface RecordedWrite {
  readonly time: number;
  /** Writes of one step are applied together, and then the design is evaluated. */
  readonly step: number;
  readonly port: string;
  readonly value: number | bigint;
}

/**
 * All that a simulation did to its design, for another harness to replay: evaluate once with all
 * inputs at 0; then at each instant toggle the clocks and evaluate, and apply each step of writes.
 */
export class Recording {
  readonly clocks: RecordedClock[] = [];
  /** In the order of their steps. */
  readonly writes: RecordedWrite[] = [];
  /** The last instant, which is evaluated in full. */
  endTime = 0;
  /**
   * Starts at 0, as does each output's previous value. At the end of each instant, for each output
   * that differs from its previous value, in the order of `design.ports`, these words are folded in
   * by `hash = (hash ^ word) * 0x01000193 + 1`, in 32 bits: the time's low and high word, the
   * port's index in `design.ports`, and the value's words from the lowest.
   */
  outputHash = 0;
  outputChanges = 0;
}

interface Output {
  readonly signal: OutputSignal<number | bigint>;
  readonly index: number;
}

/** Fills in a recording while the simulation runs. */
export class Recorder {
  private readonly latest: (number | bigint)[];
  private readonly hashed: (number | bigint)[];
  private instant = 0;

  constructor(
    private readonly recording: Recording,
    private readonly sim: Simulation,
    private readonly kernel: Kernel,
    private readonly outputs: readonly Output[],
  ) {
    this.latest = outputs.map((output) => output.signal.value);
    this.hashed = outputs.map((output) => (output.signal.width > 32 ? 0n : 0));
    outputs.forEach((output, position) => {
      output.signal.onChange((value) => {
        if (sim.now !== this.instant) this.hashInstant();
        this.latest[position] = value;
      });
    });
    sim.onEnd(() => {
      this.hashInstant();
      recording.endTime = sim.now;
      recording.writes.sort((a, b) => a.step - b.step);
    });
  }

  clock(port: string, schedule: ClockSchedule): void {
    if (schedule.fallShift !== 0 || schedule.jitter !== 0) this.refuse(port);
    this.recording.clocks.push({ port, ...schedule });
  }

  refuse(clock: string): never {
    throw new Error(`a recording cannot hold ${clock}: it takes only plain clocks that never stop`);
  }

  write(port: string, value: number | bigint, step = 2 * this.kernel.writeRound + 1): void {
    this.recording.writes.push({ time: this.sim.now, step, port, value });
  }

  pulse(port: string, level: number): void {
    this.write(port, level ^ 1, 2 * this.kernel.writeRound);
    this.write(port, level);
  }

  private hashInstant(): void {
    this.outputs.forEach((output, position) => {
      const value = this.latest[position];
      if (value === this.hashed[position]) return;
      this.hashed[position] = value;
      this.recording.outputChanges++;
      this.fold(this.instant);
      this.fold(Math.floor(this.instant / 2 ** 32));
      this.fold(output.index);
      for (let bit = 0; bit < output.signal.width; bit += 32) {
        this.fold(Number(BigInt.asUintN(32, BigInt(value) >> BigInt(bit))));
      }
    });
    this.instant = this.sim.now;
  }

  private fold(word: number): void {
    this.recording.outputHash = (Math.imul(this.recording.outputHash ^ word, 0x01000193) + 1) >>> 0;
  }
}
