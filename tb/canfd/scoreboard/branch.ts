import {
  type BitPosition,
  CanNode,
  type Frame,
  type Level,
  makeFrame,
  type NodeEvent,
  type NodeListener,
} from '../../../model/can/index.js';
import { frameOfBuffer } from '../../../model/canfd/elements.js';
import { statusChangeOf } from '../../../model/canfd/engine-link.js';
import { REG } from '../../../model/canfd/registers.js';
import { type Change, effectOf } from './effects.js';
import type { EngineStep } from './engine-step.js';
import { UndefinedBehaviour } from './errors.js';
import { UNCHANGED } from './match-history.js';
import type { Run } from './run.js';
import type { BusFrame } from './stored-memory.js';
import { choicesOf, contenders, NO_BUFFER } from './tx-choice.js';
import type { View } from './view.js';

/** On offer while a buffer is pending, to find the steps at which the engine takes a frame. */
const ANY_FRAME = makeFrame({ id: 0 });

export interface Engine {
  readonly run: Run;
  readonly node: CanNode;
}

/** One history that the protocol engine may have had, with the views that agree with it. */
export class Branch {
  /** Absent while CEN is 0. */
  engine: Engine | undefined = undefined;
  /** When `can_phy_tx` must change next. */
  edgeTime = Infinity;
  /** Valid frames so far. */
  frames = 0;
  attempt: { readonly buffer: number; readonly frame: Frame } | undefined = undefined;
  /** The latest error, lost arbitration or the like, for messages. */
  lastIncident: { readonly event: NodeEvent; readonly time: number } | undefined = undefined;
  sampledBit: BitPosition | undefined = undefined;
  /** Steps that no listener has heard of yet. Absent if there is none to hear them. */
  log: EngineStep[] | undefined = undefined;
  /** Something has happened that may have made this branch equal to another. */
  stirred = false;
  private offering = false;
  private busy = false;
  private events: NodeEvent[] = [];
  private readonly collect: NodeListener = (event) => this.events.push(event);

  constructor(public views: View[]) {}

  start(run: Run, time: number, rx: Level): void {
    this.engine = { run, node: new CanNode(run.config, this.collect) };
    this.hear(time, rx);
    this.offerAfter(time);
  }

  /** The pin, now at `pin`, must be recessive from `time` on. */
  stop(time: number, pin: Level): void {
    this.engine = undefined;
    this.attempt = undefined;
    this.offering = false;
    this.busy = false;
    this.edgeTime = pin === 0 ? time : Infinity;
    this.stirred = true;
  }

  hear(time: number, rx: Level): void {
    this.engine?.node.setRx(this.engine.run.heardFrom(time), rx);
  }

  /** A buffer may be pending after `time`. */
  offerAfter(time: number): void {
    if (this.engine && !this.offering) this.offerFrom(this.engine.run.cycleAt(time) + 1);
  }

  /** Equal for branches whose engines have the same future. */
  key(): string {
    return `${this.engine?.node.stateKey()}|${this.attempt?.buffer}|${this.edgeTime}`;
  }

  /**
   * Runs the engine through the edge that starts `lastCycle`, or to where the pin, now at `pin`,
   * must change. Where the engine has a choice, this branch takes one way and adds to `forks`.
   */
  runThrough(lastCycle: number, pin: Level, forks: Branch[]): void {
    const { engine } = this;
    if (engine === undefined) return;
    const { node } = engine;
    while (this.edgeTime === Infinity && node.nextCycle <= lastCycle) {
      if (this.offering && node.nextStepTakesFrame) this.chooseFrame(engine, pin, forks);
      else if (node.nextStepReadsRecovery) this.chooseRecovery(engine, pin, forks);
      else this.step(pin);
    }
  }

  private offerFrom(cycle: number): void {
    this.engine?.node.offer(Math.max(0, cycle), ANY_FRAME);
    this.offering = true;
  }

  /** Gives each choice a branch with the views that allow it. This branch gets the last. */
  private split<T>(
    choicesFor: (view: View) => T[],
    forks: Branch[],
    take: (b: Branch, c: T) => void,
  ) {
    const groups = new Map<T, View[]>();
    for (const view of this.views) {
      for (const [index, choice] of choicesFor(view).entries()) {
        const group = groups.get(choice) ?? [];
        groups.set(choice, group);
        group.push(index === 0 ? view : view.clone());
      }
    }
    let left = groups.size;
    for (const [choice, views] of groups) {
      const branch = --left === 0 ? this : this.fork(forks);
      branch.views = views;
      take(branch, choice);
    }
  }

  private fork(forks: Branch[]): Branch {
    const { run, node } = this.engine as Engine;
    const fork = new Branch([]);
    fork.engine = { run, node: node.clone(fork.collect) };
    fork.frames = this.frames;
    fork.lastIncident = this.lastIncident;
    fork.log = this.log?.slice();
    fork.offering = this.offering;
    fork.busy = this.busy;
    forks.push(fork);
    return fork;
  }

  private chooseFrame({ run, node }: Engine, pin: Level, forks: Branch[]): void {
    const cycle = node.nextCycle;
    const time = run.startOf(cycle);
    this.split(
      (view) => choicesOf(view, time),
      forks,
      (branch, buffer) => {
        if (buffer === NO_BUFFER) branch.pass(cycle, time);
        else branch.take(cycle, buffer, pin);
      },
    );
  }

  private pass(cycle: number, time: number): void {
    this.engine?.node.offer(cycle, undefined);
    this.offering = false;
    if (this.views.some((view) => contenders(view, time).length > 0)) this.offerFrom(cycle + 1);
  }

  private take(cycle: number, buffer: number, pin: Level): void {
    const { controller, setting } = this.views[0];
    const nominalOnly = controller.get(REG.MSR, REG.MSR.fields.BRSD) === 1;
    const frame = frameOfBuffer(setting.hostMemory.txBuffer(buffer), nominalOnly);
    for (const view of this.views) {
      view.sending = 1 << buffer;
      view.keepCancels(~view.sending);
    }
    this.attempt = { buffer, frame };
    this.engine?.node.offer(cycle, frame);
    this.step(pin);
    this.offerFrom(cycle + 1);
  }

  private chooseRecovery({ run, node }: Engine, pin: Level, forks: Branch[]): void {
    const time = run.startOf(node.nextCycle);
    const mayBeSeen = (view: View): boolean[] => {
      if (view.controller.get(REG.MSR, REG.MSR.fields.SBR) === 0) return [false];
      return view.recoveryDue <= time ? [true] : [true, false];
    };
    this.split(mayBeSeen, forks, (branch, seen) => {
      const own = (branch.engine as Engine).node;
      own.recoveryRequested = seen;
      branch.step(pin);
      own.recoveryRequested = false;
    });
  }

  private step(pin: Level): void {
    const engine = this.engine as Engine;
    const { run, node } = engine;
    const cycle = node.nextCycle;
    node.step();
    if (node.tx !== pin && !run.silent) this.edgeTime = run.middleOf(cycle);
    if (this.log) this.record(engine, cycle, this.log);
    if (this.events.length > 0) this.report(engine, cycle);
    if (node.sampled === undefined) return;
    const bit = node.position;
    this.sampledBit = bit;
    if (run.dataRateFault && bit.field === 'brs' && !bit.stuff && node.sampled === 1) {
      const cause = `a frame switched its rate, but ${run.dataRateFault}`;
      throw new UndefinedBehaviour(run.startOf(cycle), cause);
    }
  }

  private record({ run, node }: Engine, cycle: number, log: EngineStep[]): void {
    const { synchronised } = node;
    if (this.events.length === 0 && synchronised === undefined) return;
    log.push({
      time: run.startOf(cycle),
      config: run.config,
      events: this.events.slice(),
      synchronised,
      position: node.position,
      buffer: this.attempt?.buffer,
    });
  }

  /** Sends the events of one step on their way to the host. */
  private report({ run, node }: Engine, cycle: number): void {
    const { events } = this;
    const time = run.startOf(cycle);
    this.events = [];
    this.stirred = true;
    for (const event of events) this.follow(event, run, time);
    const change = statusChangeOf(events, node.status);
    if (change) this.expect({ kind: 'status', change }, time, time + run.windows.status);
  }

  private follow(event: NodeEvent, run: Run, time: number): void {
    switch (event.kind) {
      case 'status': {
        const busy = event.status.activity === 'busy';
        if (busy !== this.busy) this.watchFilters(busy);
        this.busy = busy;
        break;
      }
      case 'sof':
        this.watchFilters(true);
        break;
      case 'received':
        this.expectDelivery(this.busFrame(event, run), time, run.frameDeadline(event.cycle, 1));
        // A frame in loopback is counted once, when it has been sent.
        if (this.attempt === undefined) this.frames++;
        break;
      case 'sent': {
        const source = this.busFrame(event, run);
        const sent: Change = { kind: 'sent', source, buffer: this.endAttempt() };
        this.expect(sent, time, run.frameDeadline(event.cycle, 0));
        this.frames++;
        break;
      }
      case 'error':
      case 'arbitration-lost':
        this.lastIncident = { event, time };
        if (event.kind === 'error') this.watchFilters(false);
        if (this.attempt === undefined) break;
        this.expect(
          { kind: 'failure', buffer: this.endAttempt() },
          time,
          time + run.windows.status,
        );
        break;
      case 'overload':
      case 'exception':
        this.lastIncident = { event, time };
    }
  }

  private busFrame({ frame, sofEnd }: { frame: Frame; sofEnd: number }, run: Run): BusFrame {
    return { number: this.frames + 1, frame, stamp: run.timestamps.stamp(sofEnd) };
  }

  private watchFilters(inFrame: boolean): void {
    for (const view of this.views) view.history = inFrame ? (view.history ?? UNCHANGED) : undefined;
  }

  private expectDelivery(source: BusFrame, earliest: number, deadline: number): void {
    for (const view of this.views) {
      const history = view.history ?? UNCHANGED;
      view.expect(effectOf({ kind: 'received', source, history }, earliest, deadline));
    }
    this.watchFilters(false);
  }

  private endAttempt(): number {
    const buffer = this.attempt?.buffer ?? NO_BUFFER;
    this.attempt = undefined;
    for (const view of this.views) view.sending = 0;
    return buffer;
  }

  expect(what: Change, earliest: number, deadline: number): void {
    const effect = effectOf(what, earliest, deadline);
    for (const view of this.views) view.expect(effect);
  }
}
