import type { Level, NodeListener } from '../../../model/can/index.js';
import { Controller } from '../../../model/canfd/controller.js';
import { engineConfig } from '../../../model/canfd/engine-link.js';
import { ADDRESS_SPACE } from '../../../model/canfd/memory-map.js';
import type { CoreParameters } from '../../../model/canfd/parameters.js';
import type { Register } from '../../../model/canfd/register-access.js';
import { REG } from '../../../model/canfd/registers.js';
import type { HostTransfer } from '../../agents/host-port.js';
import { formatTime } from '../../sim/time.js';
import type { Branch } from './branch.js';
import { BranchSet } from './branch-set.js';
import { PART } from './effects.js';
import type { EnginePlace, StepListener } from './engine-step.js';
import { type Finding, Mismatch } from './errors.js';
import { explainPinInReset, LINE_PIN } from './explain-host.js';
import { explainExtraEdge, explainMissingEdge, lateUntil, TX_PIN } from './explain-pin.js';
import { FieldCoverage } from './field-coverage.js';
import { HostMemory } from './host-memory.js';
import { LineChecker } from './line-checker.js';
import { describeAddress } from './names.js';
import { checkRead } from './read-checker.js';
import { type Clocks, Run } from './run.js';
import { View } from './view.js';
import { reachable, reduce } from './view-set.js';
import { type CrossingWindows, crossingWindows } from './windows.js';
import { followMemoryWrite, followRegisterWrite } from './write-follower.js';

const KEPT_TRANSFERS = 8;
const WORD_ADDRESS = ADDRESS_SPACE - 4;

export interface ScoreboardOptions extends Clocks {
  readonly parameters: CoreParameters;
  /** Hears the protocol engine's events in order, once the observations have confirmed them. */
  readonly onEvent?: NodeListener;
  /** The same with their circumstances, and each synchronisation. */
  readonly onStep?: StepListener;
}

function listenerOf({ onEvent, onStep }: ScoreboardOptions): StepListener | undefined {
  if (onEvent === undefined) return onStep;
  return (step) => {
    for (const event of step.events) onEvent(event);
    onStep?.(step);
  };
}

/**
 * Checks a core against the model, from observations alone. They must come in order of time; those
 * of one instant may come in any order. Every method may throw a `Mismatch`.
 */
export class Scoreboard {
  readonly windows: CrossingWindows;
  private readonly set: BranchSet;
  private readonly line: LineChecker;
  private readonly hostMemory: HostMemory;
  private readonly coverage: FieldCoverage;
  private readonly hostPeriod: number;
  private readonly transfers: HostTransfer[] = [];
  private transferCount = 0;
  private passed = 0;

  private now = -Infinity;
  private rx: Level = 1;
  private interrupt: Level = 0;
  /** `tx` is the pin as last observed; `checkedTx`, as it was before this instant. */
  private tx: Level = 1;
  private checkedTx: Level = 1;

  private wasReset = false;
  private inReset = false;
  private resetBegins = false;
  /** While the outputs may still be following a hard reset: when that began. */
  private resetTime: number | undefined = undefined;
  /** The run has failed for lack of this branch's edge. It goes on to see if the edge is late. */
  private overdue: Branch | undefined = undefined;
  private failure: Mismatch | undefined = undefined;

  constructor(private readonly options: ScoreboardOptions) {
    const { parameters, hostClock, canClock } = options;
    const controller = new Controller(parameters);
    this.windows = crossingWindows(hostClock, canClock);
    this.hostPeriod = Math.ceil(hostClock.period);
    this.hostMemory = new HostMemory(parameters);
    this.coverage = new FieldCoverage(controller.table, parameters);
    const { windows, hostPeriod, hostMemory } = this;
    const view = new View({ hostMemory, windows, hostPeriod, hostClock }, controller);
    this.set = new BranchSet(view, listenerOf(options));
    this.line = new LineChecker(this.set);
  }

  /** The reads and the edges of both output pins that were right. */
  get checks(): number {
    return this.passed + this.line.edgesChecked;
  }

  /** The valid frames that the core has sent or received. */
  get frames(): number {
    return this.set.all[0].frames;
  }

  /** How many states the observations allow now. */
  get states(): number {
    return this.set.size;
  }

  /** The last few host transfers, oldest first. */
  get recentTransfers(): HostTransfer[] {
    return this.transfers.toSorted((a, b) => a.time - b.time);
  }

  /** Undefined while the engine is stopped, or the observations leave its history open. */
  get enginePlace(): EnginePlace | undefined {
    const [{ engine, attempt }, other] = this.set.all;
    if (engine === undefined || other !== undefined) return undefined;
    return { position: engine.node.position, buffer: attempt?.buffer };
  }

  /** A register's value. Only the bits that the host alone changes are certain. */
  setting(register: Register): number {
    return this.set.anyView.controller.read(register.offset);
  }

  /**
   * The fields, named like `SR.BBSY`, that a read has checked while they were away from their reset
   * value, and the write-only fields that were written with effect.
   */
  checkedFields(): Set<string> {
    return this.coverage.fields();
  }

  reset(time: number, asserted: boolean): void {
    this.advance(time);
    this.resetBegins ||= asserted && !this.inReset;
    this.inReset = asserted;
  }

  rxPin(time: number, level: number): void {
    this.advance(time);
    this.rx = level ? 1 : 0;
    if (this.overdue === undefined) for (const branch of this.set.all) branch.hear(time, this.rx);
  }

  txPin(time: number, level: number): void {
    this.advance(time);
    this.tx = level ? 1 : 0;
    if (this.overdue !== undefined && this.tx !== this.checkedTx) {
      this.fail(explainMissingEdge(this.overdue, this.checkedTx, time));
    }
  }

  interruptPin(time: number, level: number): void {
    this.advance(time);
    if (this.interrupt === (level ? 1 : 0)) return;
    this.interrupt = level ? 1 : 0;
    if (this.wasReset && this.resetTime === undefined) this.line.observe(time, this.interrupt);
  }

  hostTransfer(observed: HostTransfer): void {
    const { kind, time, response } = observed;
    this.advance(time);
    if (!this.wasReset || this.overdue || (this.inReset && !this.resetBegins)) return;
    const [address, data] = [observed.address & WORD_ADDRESS, observed.data >>> 0];
    const isPlain = address === observed.address && data === observed.data;
    const transfer = isPlain ? observed : { ...observed, address, data };
    this.transfers[this.transferCount++ % KEPT_TRANSFERS] = transfer;
    if (response !== 0) {
      const subject = `the response to a ${kind} of ${this.nameOf(address)}`;
      this.fail({ time, subject, expected: '0 (OKAY)', actual: `${response}`, notes: [] });
    }
    if (kind === 'read') this.read(transfer);
    else this.write(transfer);
    this.line.reached = time;
  }

  /** Everything before `time` has been observed: throws if something predicted is overdue. */
  advance(time: number): void {
    if (this.failure) throw this.failure;
    if (time === this.now) return;
    if (!(time > this.now)) {
      const times = `${formatTime(time)} follows ${formatTime(this.now)}`;
      throw new RangeError(`The scoreboard needs observations in order of time, but ${times}`);
    }
    if (this.overdue === undefined) this.closeInstant(time);
    this.now = time;
    if (!this.wasReset) return;
    if (this.overdue === undefined && !this.set.runThrough(time, this.checkedTx)) {
      this.overdue = this.set.missed;
    }
    if (this.overdue === undefined) {
      this.report(this.line.catchUp(time - this.windows.answer - this.hostPeriod));
    } else if (time >= lateUntil(this.overdue)) {
      this.fail(explainMissingEdge(this.overdue, this.checkedTx));
    }
  }

  /** Throws if something predicted is overdue at the end, or if nothing was checked. */
  finish(time: number): void {
    this.advance(time);
    if (this.overdue) this.fail(explainMissingEdge(this.overdue, this.checkedTx));
    this.closeInstant(time);
    this.report(this.line.finish(time));
    this.set.flushEvents();
    if (this.checks > 0) return;
    const notes = this.wasReset ? [] : ['Checks begin with the first hard reset, and none came.'];
    const expected = 'a read or an output edge to check';
    this.fail({ time, subject: 'the end of the run', expected, actual: 'none', notes });
  }

  /** Judges the pins of the instant that is ending, now that all its causes are known. */
  private closeInstant(next: number): void {
    if (this.resetBegins) this.beginReset();
    if (this.resetTime !== undefined) this.awaitQuiet(this.resetTime, next);
    else if (this.wasReset && this.tx !== this.checkedTx) this.checkTxEdge();
  }

  private checkTxEdge(): void {
    const { set, now } = this;
    if (set.passEdge(now)) {
      this.checkedTx = this.tx;
      this.passed++;
      return;
    }
    // Where the engine had a choice, this may be the edge of a branch that has just been dropped.
    const { missed } = set;
    if (missed && 2 * now < missed.edgeTime + lateUntil(missed)) {
      this.fail(explainMissingEdge(missed, this.checkedTx, now));
    }
    this.fail(explainExtraEdge(set.all[0], now, this.tx));
  }

  private beginReset(): void {
    const { set, now } = this;
    this.report(this.line.catchUp(now));
    this.line.forget();
    set.update(now, ({ views }) => {
      const before = reachable(views, now + this.windows.line, PART.rx | PART.tx);
      for (const view of before) view.hardReset();
      return reduce(before, now);
    });
    set.stop(now, 1);
    this.checkedTx = 1;
    this.wasReset = true;
    this.resetBegins = false;
    this.resetTime = now;
  }

  private awaitQuiet(resetTime: number, next: number): void {
    const due = resetTime + this.windows.line;
    if (next <= due) return;
    if (this.tx !== 1) this.fail(explainPinInReset(TX_PIN, due, 0, resetTime));
    if (this.interrupt !== 0) this.fail(explainPinInReset(LINE_PIN, due, 1, resetTime));
    this.resetTime = undefined;
  }

  private read(read: HostTransfer): void {
    // The edge that first sees a request can capture the state of the cycle before it.
    const asked = (read.requestTime ?? read.time - this.windows.answer) - this.hostPeriod;
    const from = Math.max(asked, this.line.reached);
    this.report(this.line.catchUp(from) ?? checkRead(this.set, read, from));
    this.coverage.read(read.address, read.data);
    this.passed++;
  }

  private write(write: HostTransfer): void {
    const { set } = this;
    const { address, time } = write;
    this.report(this.line.catchUp(time));
    const location = this.hostMemory.locate(address);
    if (location !== null) {
      followMemoryWrite(set, location, write);
      return;
    }
    const acted = followRegisterWrite(set, write);
    this.coverage.acted(address, acted);
    if (address === REG.SRR.offset) this.followEnable(time);
    else if (address === REG.TRR.offset) for (const branch of set.all) branch.offerAfter(time);
    else if (address === REG.TSR.offset && acted !== 0) this.clearTimestamp(time);
  }

  private followEnable(time: number): void {
    const { set } = this;
    const { controller } = set.anyView;
    if (controller.enabled === (set.run !== undefined)) return;
    if (controller.enabled) {
      const config = engineConfig((offset) => controller.read(offset));
      set.start(new Run(config, this.options, this.windows, time), time, this.rx);
    } else {
      set.stop(time, this.checkedTx);
    }
  }

  private clearTimestamp(time: number): void {
    const run = this.set.run as Run;
    const first = Math.max(0, run.cycleAt(time) + 1);
    const last = Math.max(0, run.cycleAt(time + this.windows.restart));
    const wrap = run.timestamps.clear(first, last);
    if (wrap) this.set.expectWrap(run, wrap);
  }

  private nameOf(address: number): string {
    return describeAddress(address, this.options.parameters);
  }

  private report(finding: Finding | undefined): void {
    if (finding !== undefined) this.fail(finding);
  }

  private fail(finding: Finding): never {
    this.failure = new Mismatch(finding, this.recentTransfers, (address) => this.nameOf(address));
    throw this.failure;
  }
}
