import {
  CanNode,
  type Frame,
  type Level,
  type NodeConfig,
  type NodeListener,
} from '../../../model/can/index.js';
import type { Alarm, ClockGrid, Simulation } from '../../sim/index.js';

/** An input change is in `rx` from the cycle after the first clock edge that sees it. */
const INPUT_STAGES = 1;
const FIRST_HEARD_CYCLE = 2;

/**
 * Runs a `CanNode` in simulated time, from bus integration until it is stopped, with the pin
 * latencies of the core. Each step is taken where its result would reach the pin: in mid-cycle.
 */
export class ClockedNode {
  node: CanNode | undefined = undefined;
  /** Wakes for each step, where it would otherwise catch up on uneventful ones later. */
  everyStep = false;
  private readonly alarm: Alarm;
  private alarmTime = Infinity;
  private firstEdge = 0;
  private stepping = false;

  constructor(
    private readonly sim: Simulation,
    private readonly grid: ClockGrid,
    private readonly config: NodeConfig,
    private readonly listener: NodeListener,
    private readonly afterStep: (node: CanNode) => void,
  ) {
    this.alarm = sim.alarm(() => {
      this.alarmTime = Infinity;
      this.run(sim.now);
    });
  }

  /** Starts afresh with the first clock edge after `time`, which may lie in the past. */
  start(time: number): CanNode {
    const node = new CanNode(this.config, (event) => {
      if (this.node === node) this.listener(event);
    });
    this.node = node;
    this.firstEdge = this.grid.riseAfter(time);
    this.schedule();
    return node;
  }

  stop(): void {
    this.node = undefined;
    this.schedule();
  }

  /** The input takes `level` at `time`, which is not before the last one given. */
  hear(level: Level, time: number): void {
    const cycle = Math.max(this.cycleAfter(time) + INPUT_STAGES, FIRST_HEARD_CYCLE);
    this.node?.setRx(cycle, level);
    // Steps due at this very instant are left to the alarm, as they may drive the bus.
    this.run(this.sim.now - 1);
  }

  offer(frame: Frame | undefined): void {
    this.node?.offer(this.cycleAfter(this.sim.now), frame);
    this.schedule();
  }

  /** When the input pin showed what the node sees at the start of `cycle`. */
  pinTime(cycle: number): number {
    return this.grid.riseTime(this.firstEdge + cycle - INPUT_STAGES - 1);
  }

  private cycleAfter(time: number): number {
    return this.grid.riseAfter(time) - this.firstEdge;
  }

  private stepTime(cycle: number): number {
    return this.grid.fallTime(this.firstEdge + cycle);
  }

  private run(until: number): void {
    if (this.stepping) return;
    this.stepping = true;
    try {
      for (let node = this.node; node && this.stepTime(node.nextCycle) <= until; node = this.node) {
        node.step();
        if (node === this.node) this.afterStep(node);
      }
    } finally {
      this.stepping = false;
    }
    this.schedule();
  }

  private schedule(): void {
    if (this.stepping) return;
    const node = this.node;
    const cycle = (this.everyStep ? node?.nextCycle : node?.quietUntil) ?? Infinity;
    const time = cycle === Infinity ? Infinity : Math.max(this.stepTime(cycle), this.sim.now);
    if (time === this.alarmTime) return;
    this.alarmTime = time;
    if (time === Infinity) this.alarm.cancel();
    else this.alarm.set(time);
  }
}
