import { cyclesPerBit, type NodeConfig } from '../../../model/can/index.js';
import type { ClockGrid } from '../../sim/clocks/clock-grid.js';
import { TIMING_LIMITS } from '../driver.js';
import { UndefinedBehaviour } from './errors.js';
import { TimestampCounter } from './timestamps.js';
import type { CrossingWindows } from './windows.js';

const INTERMISSION_BITS = 3;
/** More than the longest frame has, with its stuff bits. */
const FRAME_BITS = 1024;
/** The crossing windows hold only for bits of at least so many host clocks. */
const MIN_HOST_CLOCKS = { nominal: 8, data: 1 } as const;

export interface Clocks {
  readonly hostClock: ClockGrid;
  readonly canClock: ClockGrid;
}

/** The engine's settings and cycles, from the write that sets CEN until it stops. */
export class Run {
  readonly timestamps: TimestampCounter;
  /** Whether the pin stays recessive, whatever the engine sends. */
  readonly silent: boolean;
  /** Data bits that are too short do no harm until a frame switches its rate. */
  readonly dataRateFault: string | undefined;
  private readonly firstEdge: number;

  constructor(
    readonly config: NodeConfig,
    private readonly clocks: Clocks,
    readonly windows: CrossingWindows,
    start: number,
  ) {
    this.firstEdge = clocks.canClock.riseAfter(start) + 1;
    this.silent = config.mode !== 'normal';
    this.dataRateFault = this.timingFault('data');
    const fault = this.timingFault('nominal');
    if (fault) throw new UndefinedBehaviour(start, `the host set CEN, but ${fault}`);
    const { nominal, data } = config.timing;
    const frame = FRAME_BITS * Math.max(cyclesPerBit(nominal), cyclesPerBit(data));
    const read = (windows.status + 2 * windows.answer) / clocks.canClock.period;
    this.timestamps = new TimestampCounter(frame + read);
  }

  /** The cycle that `time` lies in. It is negative before the engine has started. */
  cycleAt(time: number): number {
    return this.clocks.canClock.riseAfter(time) - 1 - this.firstEdge;
  }

  startOf(cycle: number): number {
    return this.clocks.canClock.riseTime(this.firstEdge + cycle);
  }

  middleOf(cycle: number): number {
    return this.clocks.canClock.fallTime(this.firstEdge + cycle);
  }

  /** The first cycle in which the engine hears a level that the pin takes at `time`. */
  heardFrom(time: number): number {
    return Math.max(2, this.cycleAt(time) + 2);
  }

  /** By when a frame must show, given the step that samples an EOF bit with `bitsLeft` after it. */
  frameDeadline(cycle: number, bitsLeft: number): number {
    const { nominal } = this.config.timing;
    const bits = (bitsLeft + INTERMISSION_BITS) * cyclesPerBit(nominal);
    return this.startOf(cycle + nominal.tseg2 * nominal.prescaler + bits) + this.windows.frame;
  }

  private timingFault(rate: 'nominal' | 'data'): string | undefined {
    const { hostClock, canClock } = this.clocks;
    const cycles = cyclesPerBit(this.config.timing[rate]);
    const { minCycles } = TIMING_LIMITS[rate];
    if (cycles < minCycles) {
      return `a ${rate} bit has ${cycles} can_clk cycles; below ${minCycles} bus behaviour is undefined`;
    }
    const least = MIN_HOST_CLOCKS[rate];
    if (Math.ceil(cycles * canClock.period) >= Math.floor(least * hostClock.period))
      return undefined;
    return `a ${rate} bit is shorter than ${least} host clocks, so the crossing times are undefined`;
  }
}
