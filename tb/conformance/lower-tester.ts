import { cyclesPerBit, type Level } from '../../model/can/index.js';
import { DelayLine } from '../agents/can/delay-line.js';
import type { Alarm, Simulation } from '../sim/index.js';
import type { Controller } from './adapter.js';
import { type Bit, opposite } from './bit.js';
import { finding } from './findings.js';
import type { Script } from './script.js';
import { type Timeline, timelinesOf } from './timeline.js';
import type { UpperTester } from './upper-tester.js';

export interface LowerTesterOptions {
  /** Picoseconds in a clock cycle. */
  readonly period: number;
  /** In clock cycles. */
  readonly latency: number;
  readonly onPin?: (time: number, pin: 'rx' | 'tx', level: Level) => void;
}

/** Nominal bits that a node may take to start a frame that it was asked for. */
export const LONGEST_WAIT_BITS = 1000;
const CALIBRATION_HINT = '; check the latency that the adapter states, and its bit timing';
const NOTHING: Timeline = { bits: [], rx: [], txEdges: [], actions: [], length: 0 };

/**
 * Plays a script at the pins. It wakes only where RX changes or TX does. RX runs ahead of TX by
 * the node's latency, so that both are on time where the node's bit timing logic is.
 */
export class LowerTester {
  /** The bits whose level and timing have been checked. */
  checks = 0;
  private timeline = NOTHING;
  /** When the timeline starts, at the RX pin. */
  private origin: number;
  private awaitsSof = false;
  private nextStep = 0;
  private nextEdge = 0;
  private nextAction = 0;
  private held: Level | undefined = undefined;
  private echo: Level = 1;
  private driven: Level = 1;
  private onEnd = (): void => {};
  private readonly stepAlarm: Alarm;
  private readonly edgeAlarm: Alarm;
  private readonly actionAlarm: Alarm;
  private readonly endAlarm: Alarm;
  private readonly loopBack: DelayLine;
  private readonly bitTime: number;

  constructor(
    private readonly sim: Simulation,
    private readonly controller: Controller,
    private readonly host: UpperTester,
    private readonly script: Script,
    private readonly options: LowerTesterOptions,
  ) {
    this.origin = sim.now;
    this.bitTime = cyclesPerBit(script.settings.nominal) * options.period;
    this.stepAlarm = sim.alarm(() => this.takeSteps());
    this.edgeAlarm = sim.alarm(() => this.missEdge());
    this.actionAlarm = sim.alarm(() => this.startActions());
    this.endAlarm = sim.alarm(() => this.onEnd());
    this.loopBack = new DelayLine(sim, 1, (level) => {
      this.echo = level;
      this.driveRx();
    });
  }

  /** The node must be on the bus, and the bus idle. */
  async play(): Promise<void> {
    const { sim, controller, script } = this;
    if (controller.tx.value !== 1) {
      throw finding(sim.now, 'in', script.bits[0], 'TX 1 before it', 'TX 0');
    }
    controller.tx.onChange((level) => this.seeTx(level as Level));
    for (const timeline of timelinesOf(script.bits)) {
      await sim.wait('the lower tester to play its bits', (resolve) => {
        this.onEnd = resolve;
        this.begin(timeline);
      });
      this.checks += timeline.bits.length;
      await this.host.idle();
    }
  }

  private begin(timeline: Timeline): void {
    const { sim, bitTime } = this;
    const previousEnd = this.timeOf(this.timeline.length);
    const { bit: first } = timeline.bits[0];
    this.timeline = timeline;
    this.nextStep = this.nextEdge = this.nextAction = 0;
    for (const { bit } of timeline.bits) {
      if (bit.delivers) this.host.expectDelivery(bit.passage.frame);
    }
    if (first.request) {
      this.awaitsSof = true;
      this.edgeAlarm.set(Math.round(sim.now + LONGEST_WAIT_BITS * bitTime));
      this.host.start({ kind: 'send', frame: first.request }, first);
    } else {
      this.anchor(previousEnd + Math.ceil((sim.now - previousEnd) / bitTime) * bitTime);
    }
  }

  private anchor(origin: number): void {
    this.origin = origin;
    this.takeSteps();
    this.expectEdge();
    this.startActions();
    this.endAlarm.set(this.txTimeOf(this.timeline.length));
  }

  private timeOf(cycles: number): number {
    return Math.round(this.origin + cycles * this.options.period);
  }

  private txTimeOf(cycles: number): number {
    return this.timeOf(cycles + this.options.latency);
  }

  private takeSteps(): void {
    const { rx } = this.timeline;
    for (; this.nextStep < rx.length; this.nextStep++) {
      const time = this.timeOf(rx[this.nextStep].at);
      if (time > this.sim.now) {
        this.stepAlarm.set(time);
        break;
      }
      this.held = rx[this.nextStep].level;
    }
    this.driveRx();
  }

  private driveRx(): void {
    const level = this.held ?? this.echo;
    if (level === this.driven) return;
    this.driven = level;
    this.controller.rx.value = level;
    this.options.onPin?.(this.sim.now, 'rx', level);
  }

  private startActions(): void {
    const { actions } = this.timeline;
    for (; this.nextAction < actions.length; this.nextAction++) {
      const { at, bit } = actions[this.nextAction];
      if (this.txTimeOf(at) > this.sim.now) {
        this.actionAlarm.set(this.txTimeOf(at));
        return;
      }
      for (const action of bit.actions) this.host.start(action, bit);
    }
  }

  /** An edge is on time if it is less than one quantum off. */
  private expectEdge(): void {
    const edge = this.timeline.txEdges[this.nextEdge];
    if (edge) this.edgeAlarm.set(this.txTimeOf(edge.at + edge.bit.cyclesTo(edge.bit.lag + 1)));
    else this.edgeAlarm.cancel();
  }

  private seeTx(level: Level): void {
    const { sim, options } = this;
    options.onPin?.(sim.now, 'tx', level);
    const edge = this.timeline.txEdges[this.nextEdge++];
    if (this.awaitsSof) {
      this.awaitsSof = false;
      this.anchor(sim.now - options.latency * options.period);
    } else if (!edge || sim.now <= this.txTimeOf(edge.at + edge.bit.cyclesTo(-1))) {
      throw this.strayEdge(level, edge?.bit);
    } else if (edge.bit.calibrates) {
      this.anchor(this.origin + sim.now - this.txTimeOf(edge.at));
    } else {
      this.expectEdge();
    }
    this.loopBack.push(level, sim.now + Math.round(this.script.loopDelay * options.period));
  }

  private strayEdge(level: Level, nextEdge: Bit | undefined): Error {
    const { now } = this.sim;
    const { bits } = this.timeline;
    // An edge that is less than a quantum early belongs to the next bit.
    const { at, bit } =
      bits.findLast((each) => this.txTimeOf(each.at + each.bit.cyclesTo(-1)) < now) ?? bits[0];
    let quantum = 1;
    while (quantum < bit.end && this.txTimeOf(at + bit.cyclesTo(quantum)) <= now) quantum++;
    const hint = nextEdge?.calibrates ? CALIBRATION_HINT : '';
    const seen = `${level} from quantum ${quantum} of ${bit.end}${hint}`;
    return finding(now, 'in', bit, `TX ${opposite(level)}`, seen);
  }

  private missEdge(): void {
    const { bit } = this.timeline.txEdges[this.nextEdge];
    const extent = this.awaitsSof
      ? `for ${LONGEST_WAIT_BITS} bits after the request`
      : `through quantum ${bit.lag + 1} of ${bit.end}${bit.calibrates ? CALIBRATION_HINT : ''}`;
    throw finding(this.sim.now, 'in', bit, `TX ${bit.node}`, `${opposite(bit.node)} ${extent}`);
  }
}
