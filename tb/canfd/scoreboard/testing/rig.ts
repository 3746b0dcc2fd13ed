import {
  type BitTiming,
  CanNode,
  cyclesPerBit,
  type Frame,
  type Level,
  type NodeEvent,
  parseFrame,
} from '../../../../model/can/index.js';
import { AREA, addressOf } from '../../../../model/canfd/memory-map.js';
import {
  type CoreParameters,
  DEFAULT_PARAMETERS,
  mailboxCount,
} from '../../../../model/canfd/parameters.js';
import { type FieldValues, pack, type Register } from '../../../../model/canfd/register-access.js';
import { REG } from '../../../../model/canfd/registers.js';
import { dataWords, formatBits, idWord, WORD } from '../../../../model/canfd/words.js';
import { ClockGrid } from '../../../sim/clocks/clock-grid.js';
import { Scoreboard } from '../index.js';
import { FakeCore, type Latency } from './fake-core.js';

export const EARLIEST: Latency = (_, earliest) => earliest;
export const LATEST: Latency = (_, __, latest) => latest;

export const TIMING: BitTiming = {
  nominal: { prescaler: 1, tseg1: 7, tseg2: 2, sjw: 2 },
  data: { prescaler: 1, tseg1: 4, tseg2: 1, sjw: 1 },
  tdcOffset: 2,
};

export interface RigOptions {
  readonly parameters?: Partial<CoreParameters>;
  readonly hostPeriod?: number;
  readonly canPeriod?: number;
  readonly latency?: Latency;
  /** Host clocks from the edge that sees a read to its answer. */
  readonly readDelay?: number;
  readonly tellsRequestTime?: boolean;
  readonly onEvent?: (event: NodeEvent) => void;
}

/** A fake core, a partner node and a host, all watched by a scoreboard. */
export class Rig {
  readonly parameters: CoreParameters;
  readonly hostClock: ClockGrid;
  readonly canClock: ClockGrid;
  readonly scoreboard: Scoreboard;
  readonly core: FakeCore;
  readonly partnerQueue: Frame[] = [];
  now = 0;
  mostStates = 0;
  /** Holds the bus dominant. */
  jam = false;
  partnerConnected = true;
  /** These stand between the core and the scoreboard, to plant faults. */
  alterRead = (_address: number, data: number): number => data;
  alterTx = (level: Level): Level => level;
  alterLine = (level: Level): Level => level;

  private readonly partner: CanNode;
  private hostEdge = 0;
  private canHalf = 0;
  private pins = { rx: 1 as Level, tx: 1 as Level, line: 0 as Level };

  constructor(private readonly options: RigOptions = {}) {
    this.parameters = { ...DEFAULT_PARAMETERS, ...options.parameters };
    this.hostClock = new ClockGrid(options.hostPeriod ?? 20_000, 3000);
    this.canClock = new ClockGrid(options.canPeriod ?? 25_000, 3000);
    const { parameters, hostClock, canClock } = this;
    this.scoreboard = new Scoreboard({ parameters, hostClock, canClock, onEvent: options.onEvent });
    this.core = new FakeCore(parameters, this, options.latency ?? EARLIEST);
    this.partner = new CanNode({ timing: TIMING, autoRecovery: true }, ({ kind }) => {
      if (kind === 'sent') this.partnerQueue.shift();
    });
    this.hardReset();
  }

  hardReset(): void {
    this.scoreboard.reset(this.now, true);
    this.core.hardReset(this.now);
    this.clocks(4);
    this.scoreboard.reset(this.now, false);
  }

  clocks(count: number): void {
    for (let clock = 0; clock < count; clock++) this.clock();
  }

  bits(count: number): void {
    const time = count * cyclesPerBit(TIMING.nominal) * this.canClock.period;
    this.clocks(Math.ceil(time / this.hostClock.period));
    this.scoreboard.advance(this.now);
  }

  /** Leaps to the start of this `can_clk` cycle. The bus must be idle, and nothing crossing. */
  skipTo(cycle: number): void {
    this.now = this.canClock.riseTime(cycle) - 1;
    this.canHalf = 2 * cycle;
    this.hostEdge = this.hostClock.riseAfter(this.now);
    this.core.skipTo(cycle);
    while (this.partner.nextCycle < cycle) this.partner.step();
  }

  until(done: () => boolean): void {
    for (let clock = 0; !done(); clock++) {
      if (clock > 500_000) throw new Error('The rig has waited in vain');
      this.clock();
    }
  }

  read(target: number | Register): number {
    const address = typeof target === 'number' ? target : target.offset;
    const data = this.alterRead(address, this.core.read(address)) >>> 0;
    this.clock();
    const requestTime = this.options.tellsRequestTime === false ? undefined : this.now;
    this.clocks(this.options.readDelay ?? 0);
    const { now: time } = this;
    this.scoreboard.hostTransfer({ kind: 'read', address, data, response: 0, time, requestTime });
    return data;
  }

  write(target: number | Register, word: number): void {
    const address = typeof target === 'number' ? target : target.offset;
    const data = word >>> 0;
    const stops = address === REG.SRR.offset && data !== REG.SRR.fields.CEN.mask;
    this.clock(() => {
      if (stops) this.core.completeFrames(this.now);
      this.core.write(this.now, address, data);
    });
    this.scoreboard.hostTransfer({ kind: 'write', address, data, response: 0, time: this.now });
    // After CEN = 0 the line needs the three clocks that a real core puts between any two writes.
    this.clocks(stops ? 2 : 1);
  }

  /** Sets the timing, accepts all frames, and sets CEN. */
  enable(mode: FieldValues<keyof typeof REG.MSR.fields> = {}): this {
    const { nominal, data, tdcOffset } = TIMING;
    const [TS1, TS2, SJW] = [nominal.tseg1 - 1, nominal.tseg2 - 1, nominal.sjw - 1];
    this.write(REG.MSR, pack(REG.MSR, mode));
    this.write(REG.BTR, pack(REG.BTR, { TS1, TS2, SJW }));
    this.write(REG.DP_BTR, pack(REG.DP_BTR, { DP_TS1: data.tseg1 - 1 }));
    this.write(REG.DP_BRPR, pack(REG.DP_BRPR, { TDC: 1, TDCOFF: tdcOffset }));
    this.write(mailboxCount(this.parameters) > 0 ? REG.RCS0 : REG.AFR, 1);
    this.write(REG.SRR, REG.SRR.fields.CEN.mask);
    return this;
  }

  /** As `enable`, and waits until the core shows that it has joined the bus. */
  start(mode: FieldValues<keyof typeof REG.MSR.fields> = {}): this {
    this.enable(mode).bits(16);
    return this;
  }

  load(buffer: number, source: string | Frame, logsEvent = false): void {
    const frame = typeof source === 'string' ? parseFrame(source) : source;
    const event = pack(WORD.TX_DLC, { EFC: Number(logsEvent), MM: buffer });
    const words = [idWord(frame), formatBits(frame) | event, ...dataWords(frame.data)];
    for (const [index, word] of words.entries()) {
      this.write(addressOf(AREA.TX_BUFFER, buffer, index), word);
    }
  }

  /** Has the partner send the frame, and returns at the end of its EOF. */
  receive(text: string): void {
    this.partnerQueue.push(parseFrame(text));
    this.until(() => this.partnerQueue.length === 0);
  }

  /** Waits without a word to the core until all its requests are served and all has crossed. */
  drain(): void {
    this.until(() => this.core.read(REG.TRR.offset) === 0);
    this.bits(24);
  }

  readRegisters(): void {
    for (const register of Object.values(REG)) this.read(register);
  }

  finish(): void {
    this.readRegisters();
    this.scoreboard.finish(this.now);
  }

  /** Runs through the next host clock edge. */
  private clock(write?: () => void): void {
    const edge = this.hostClock.riseTime(this.hostEdge++);
    for (;;) {
      const cycle = this.canHalf >> 1;
      const falls = this.canHalf % 2 === 1;
      const time = falls ? this.canClock.fallTime(cycle) : this.canClock.riseTime(cycle);
      if (time > edge) break;
      this.now = time;
      this.canHalf++;
      if (falls) this.core.canFall();
      else this.canRise(cycle);
      if (falls) this.drivePins();
    }
    this.now = edge;
    this.core.clockLine();
    write?.();
    this.core.controller.settle();
    this.core.hostEdge(edge);
    const line = this.alterLine(this.core.line);
    if (line !== this.pins.line) this.scoreboard.interruptPin(edge, line);
    this.pins.line = line;
    if (write || !this.core.controller.enabled) this.drivePins();
    this.mostStates = Math.max(this.mostStates, this.scoreboard.states);
  }

  private canRise(cycle: number): void {
    const { partner, pins } = this;
    this.core.canRise(cycle, this.now, pins.rx);
    partner.setRx(cycle + 1, this.partnerConnected ? pins.rx : 1);
    partner.offer(cycle, this.partnerQueue[0]);
    if (partner.nextCycle === cycle) partner.step();
  }

  private drivePins(): void {
    const { pins, scoreboard, now } = this;
    const tx = this.alterTx(this.core.tx);
    const others = this.jam ? 0 : this.partnerConnected ? this.partner.tx : 1;
    const rx = (tx & others) as Level;
    if (tx !== pins.tx) scoreboard.txPin(now, tx);
    if (rx !== pins.rx) scoreboard.rxPin(now, rx);
    [pins.tx, pins.rx] = [tx, rx];
  }
}
