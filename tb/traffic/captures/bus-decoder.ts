import {
  type BitTiming,
  CanNode,
  cyclesPerBit,
  type Level,
  type NodeEvent,
} from '../../../model/can/index.js';

export interface DecoderClock {
  readonly timing: BitTiming;
  readonly clockHz: number;
}

/** Enough quiet bits to complete bus integration. */
const LOOK_BACK_BITS = 12;
const LAST_INTERMISSION_BIT = 2;

/** The model as a receiver that drives nothing. It needs no simulation: each edge moves it on. */
export class BusDecoder {
  /** The falling edge of the latest SOF. */
  frameStart = 0;
  private readonly node: CanNode;
  private readonly cycleTime: number;
  private readonly origin: number;
  private lastFall = 0;

  /** The bus has been recessive from `quietSince` until `start`. */
  constructor(
    { timing, clockHz }: DecoderClock,
    listener: (event: NodeEvent, time: number) => void,
    start = 0,
    quietSince = -Infinity,
  ) {
    this.cycleTime = 1e12 / clockHz;
    const bitTime = cyclesPerBit(timing.nominal) * this.cycleTime;
    this.origin = Math.max(quietSince, start - LOOK_BACK_BITS * bitTime);
    this.node = new CanNode({ timing, mode: 'monitor' }, (event) => {
      if (event.kind === 'sof') this.frameStart = this.lastFall;
      listener(event, this.origin + event.cycle * this.cycleTime);
    });
    this.node.acknowledge = false;
  }

  /** Whether it would take a dominant bit for an SOF. */
  get awaitsFrame(): boolean {
    const { field, index } = this.node.upcoming.position;
    return field === 'idle' || (field === 'intermission' && index === LAST_INTERMISSION_BIT);
  }

  hear(time: number, level: Level): void {
    this.advance(time);
    if (level === 0) this.lastFall = time;
    this.node.setRx(this.cycleAt(time), level);
  }

  advance(time: number): void {
    const cycle = this.cycleAt(time);
    while (this.node.nextCycle <= cycle) this.node.step();
  }

  private cycleAt(time: number): number {
    return Math.ceil((time - this.origin) / this.cycleTime);
  }
}
