import { Protocol } from '../protocol.js';
import type { Frame, Level, NodeConfig, NodeEvent, PhaseTiming } from '../types.js';

/**
 * The bit timing and delay compensation of docs/core/behaviour.md as counters that tick in every
 * cycle: slow, and plain enough to be read against that page. Only `Protocol` is shared.
 */
export class ReferenceNode {
  readonly protocol: Protocol;
  /** By cycle. */
  readonly tx: Level[] = [1];
  readonly tdcv: number[] = [0];
  private readonly rx: Level[] = [];
  private segment: 'sync' | 'phase1' | 'phase2' = 'sync';
  private cycleInQuantum = 0;
  private quantaDone = 0;
  private segmentQuanta = 1;
  private previousLevel: Level = 1;
  private lastSample: Level = 1;
  private synchronised = false;
  private measuringFrom: number | undefined;
  private comparisons: { cycle: number; level: Level }[] = [];
  private mismatch = false;

  constructor(private readonly config: NodeConfig) {
    this.protocol = new Protocol(config);
  }

  get events(): NodeEvent[] {
    return this.protocol.events;
  }

  /** Runs one cycle and the clock edge that ends it, at which `offered` is on offer. */
  tick(input: Level, offered: Frame | undefined): void {
    const cycle = this.rx.length;
    const { mode = 'normal', timing } = this.config;
    const echo = this.tx[cycle - 2] ?? 1;
    const level = { normal: input, loopback: echo, monitor: (input & echo) as Level }[mode];
    this.rx.push(level);
    this.tx.push(this.tx[cycle]);
    this.tdcv.push(this.tdcv[cycle]);
    this.protocol.cycle = cycle + 1;

    if (this.measuringFrom !== undefined && level === 0) {
      this.tdcv[cycle + 1] = Math.min(127, cycle - this.measuringFrom + (timing.tdcOffset ?? 0));
      this.measuringFrom = undefined;
    }
    if (++this.cycleInQuantum === this.rate.prescaler) {
      this.cycleInQuantum = 0;
      this.endQuantum(cycle, level, mode === 'monitor' ? undefined : offered);
    }
    // After the sample of this cycle, which is not "a sample in a cycle after" this one.
    this.mismatch ||= this.comparisons.some((due) => due.cycle === cycle && due.level !== level);
    this.comparisons = this.comparisons.filter((due) => due.cycle > cycle);
  }

  private get rate(): PhaseTiming {
    return this.protocol.fast ? this.config.timing.data : this.config.timing.nominal;
  }

  private get sendsFast(): boolean {
    return this.protocol.fast && this.protocol.role === 'transmitter';
  }

  private get compensating(): boolean {
    return this.sendsFast && this.config.timing.tdcOffset !== undefined;
  }

  private endQuantum(cycle: number, level: Level, offered: Frame | undefined): void {
    const holdsEdge = level === 0 && this.previousLevel === 1;
    this.previousLevel = level;
    const ownEcho = this.tx[cycle] === 0 && this.segment !== 'phase2';
    if (holdsEdge && this.lastSample === 1 && !this.synchronised && !ownEcho && !this.sendsFast) {
      this.synchronise(cycle, offered);
    }

    if (++this.quantaDone < this.segmentQuanta) return;
    if (this.segment === 'sync') {
      this.enter('phase1', this.rate.tseg1);
    } else if (this.segment === 'phase1') {
      this.sample(level, offered);
      this.enter('phase2', this.rate.tseg2);
    } else {
      this.startBit(cycle + 1, offered);
      this.enter('sync', 1);
    }
  }

  private synchronise(cycle: number, offered: Frame | undefined): void {
    const hard = this.protocol.synchronisesHard;
    const { sjw } = this.rate;
    this.synchronised = true;
    this.protocol.edge();
    if (this.segment === 'phase2') {
      if (hard || this.segmentQuanta - this.quantaDone <= sjw) {
        this.startBit(cycle + 1, offered);
        this.enter('sync', 1);
      } else {
        this.segmentQuanta -= sjw;
      }
    } else if (hard) {
      this.enter('sync', 1);
    } else if (this.segment === 'phase1') {
      this.segmentQuanta += Math.min(this.quantaDone + 1, sjw);
    }
  }

  private startBit(cycle: number, offered: Frame | undefined): void {
    const { protocol } = this;
    if (protocol.field === 'idle' && offered) protocol.startFrame(offered);
    this.tx[cycle] = protocol.output;
    if (this.compensating) {
      this.comparisons.push({ cycle: cycle + this.tdcv[cycle], level: protocol.output });
    }
    const before = protocol.sampledPosition;
    const afterFdf = before.field === 'fdf' && before.stuff === undefined && this.lastSample === 1;
    if (afterFdf && protocol.sending?.brs && this.config.timing.tdcOffset !== undefined) {
      this.measuringFrom = cycle;
    }
  }

  private sample(heard: Level, offered: Frame | undefined): void {
    this.lastSample = this.compensating ? this.protocol.output : heard;
    this.synchronised = false;
    this.measuringFrom = undefined;
    if (this.mismatch) this.protocol.sampleLateBitError();
    else this.protocol.sample(this.lastSample, offered);
    if (this.compensating) return;
    this.comparisons = [];
    this.mismatch = false;
  }

  private enter(segment: typeof this.segment, quanta: number): void {
    this.segment = segment;
    this.segmentQuanta = quanta;
    this.quantaDone = 0;
  }
}
