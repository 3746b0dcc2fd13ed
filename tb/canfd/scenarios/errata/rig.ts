import {
  encodeFrame,
  type Field,
  type Frame,
  formatFrame,
  type Level,
  parseFrame,
} from '../../../../model/can/index.js';
import type { BusTap, Override, PartnerNode, PartnerOptions } from '../../../agents/can/index.js';
import { playWaveform } from '../../../agents/can/index.js';
import type { Simulation } from '../../../sim/index.js';
import type { BenchOptions, CoreBench, StartOptions } from '../../bench.js';
import type { CanFdDriver } from '../../driver.js';
import type { ScenarioContext } from '../../scenario.js';

/** With equal clocks and no stalls, a step of one host clock is a step of one `can_clk` cycle. */
const LOCKSTEP: BenchOptions = { canClockHz: 10e6, hostClockHz: 10e6, stall: 0 };

export const SHORT_FRAME = parseFrame('555#');
export const SHORT_FRAME_BITS = encodeFrame(SHORT_FRAME).length;
export const INTERMISSION_BITS = 3;
export const IDLE_SEQUENCE_BITS = 11;
/** From a stray dominant bit through the stuff error and the error frame that it causes. */
const STRAY_BIT_AFTERMATH = 26;
/** Enough for 32 counts of 8, one for each 8 dominant bits. */
const BITS_TO_BUS_OFF = 280;

export interface RigOptions extends StartOptions {
  readonly bench?: BenchOptions;
  readonly partner?: Partial<PartnerOptions>;
}

export function repeat(level: Level, count: number): Level[] {
  return Array<Level>(count).fill(level);
}

/** The levels of a frame from SOF up to, but not including, a field. */
export function levelsBefore(frame: Frame, field: Field): Level[] {
  const bits = encodeFrame(frame);
  const end = bits.findIndex((bit) => bit.field === field);
  return bits.slice(0, end).map((bit) => bit.level);
}

export function shuffledBuffers({ random, parameters }: ScenarioContext): number[] {
  return random.shuffle([...Array(parameters.NUM_OF_TX_BUF).keys()]);
}

/** A running core and one partner, with the means to act at an exact moment. */
export class Rig {
  readonly driver: CanFdDriver;
  readonly sim: Simulation;
  /** The period of the host clock. */
  readonly cycle: number;
  private readonly player: BusTap;
  private readonly heard: string[] = [];
  private readonly txEdges: number[] = [];

  private constructor(
    readonly bench: CoreBench,
    readonly partner: PartnerNode,
  ) {
    this.driver = bench.driver;
    this.sim = bench.sim;
    this.cycle = bench.hostClock.grid.period;
    this.player = bench.bus.attach();
    partner.onFrame((frame) => this.heard.push(formatFrame(frame)));
    bench.dut.can_phy_tx.onChange(() => this.txEdges.push(this.sim.now));
  }

  static async start({ createBench }: ScenarioContext, options: RigOptions = {}): Promise<Rig> {
    const bench = await createBench({ ...LOCKSTEP, ...options.bench });
    await bench.start(options);
    return new Rig(bench, await bench.partner(options.partner));
  }

  /** The frames that the partner has received since the last call. */
  takeHeard(): string[] {
    return this.heard.splice(0);
  }

  /** When `can_phy_tx` has changed since the last call. */
  takeTxEdges(): number[] {
    return this.txEdges.splice(0);
  }

  /** Reads and releases all stored frames. */
  async takeStored(): Promise<string[]> {
    return (await this.driver.receiveAll()).map(({ frame }) => formatFrame(frame));
  }

  /** Resolves with the time of the next falling edge, which on a quiet bus is an SOF. */
  sof(): Promise<number> {
    return this.sim.wait('a falling edge on the CAN bus', (resolve) => {
      const subscription = this.bench.bus.onChange((level) => {
        if (level === 1) return;
        subscription.cancel();
        resolve(this.sim.now);
      });
    });
  }

  until(time: number): Promise<void> {
    return this.sim.timer(Math.round(time) - this.sim.now);
  }

  /** How many host clocks some accesses take. */
  async cyclesOf(accesses: () => Promise<unknown>): Promise<number> {
    await this.bench.hostClock.cycles(1);
    const start = this.sim.now;
    await accesses();
    return Math.round((this.sim.now - start) / this.cycle);
  }

  /** Has both nodes join the bus afresh, with their counters at 0. */
  async restart(): Promise<void> {
    this.partner.stop();
    await this.driver.stop();
    this.partner.start();
    await this.driver.start();
    await this.partner.idle();
  }

  /** Drives nominal bits, whatever the nodes do. */
  play(levels: readonly Level[]): Promise<void> {
    const changes = [...levels, 1 as const].map((level, bit) => ({
      level,
      time: bit * this.bench.bitTime,
    }));
    return playWaveform(this.player, changes);
  }

  /** A lone dominant bit on the idle bus: one stuff error for each receiver. */
  strayBit(): Promise<void> {
    return this.play([0, ...repeat(1, STRAY_BIT_AFTERMATH)]);
  }

  /** Holds the bus dominant against a frame of the core until it is bus-off, and from then on. */
  async forceBusOff(frame: Frame): Promise<Override> {
    await Promise.all([this.sof(), this.driver.queue(frame)]);
    await this.bench.bits(levelsBefore(frame, 'dlc').length);
    const hold = this.bench.bus.force(0);
    await this.bench.bits(BITS_TO_BUS_OFF);
    return hold;
  }
}
