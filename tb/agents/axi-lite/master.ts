import type { OptionNames } from '../../base/options.js';
import { type Clock, warnOfUnknownOptions } from '../../sim/index.js';
import { checkedCount } from '../agent.js';
import { BusMaster, type MasterOptions } from '../bus-master.js';
import { BusPorts } from '../bus-ports.js';
import { type Kind, Route } from '../bus-route.js';
import { Lane } from './lane.js';
import { axiLitePins } from './pins.js';

export interface AxiLiteMasterOptions extends MasterOptions {
  /** How many reads, and how many writes, may be under way at once; 1 by default. */
  readonly outstanding?: number;
}

const OPTIONS: OptionNames<AxiLiteMasterOptions> = { reset: true, stall: true, outstanding: true };

/**
 * Drives an AXI4-Lite slave. Writes keep their order, and so do reads; the two run side by side.
 * With stalls, each of the five channels holds back on its own, so data may precede its address.
 */
export class AxiLiteMaster extends BusMaster {
  protected readonly writes: Lane | undefined;
  protected readonly reads: Lane | undefined;

  constructor(dut: object, prefix: string, clock: Clock, options: AxiLiteMasterOptions = {}) {
    const ports = new BusPorts(dut, prefix);
    super(prefix, clock, options);
    warnOfUnknownOptions(clock.sim.log, 'an AxiLiteMaster', options, OPTIONS);
    const outstanding = checkedCount('outstanding', options.outstanding ?? 1);
    const allPins = axiLitePins(ports);
    const offload = this.createOffload();
    // Without strobes a word cannot be split, and the low address bits are the slave's affair.
    const splits = allPins.write === undefined || allPins.write.strobe !== undefined;
    const alignment = { splits, keepsLowBits: splits };
    const laneFor = (kind: Kind, pins = allPins[kind]) =>
      pins &&
      new Lane(
        new Route(kind, this.name, pins, alignment),
        pins,
        this.stalls,
        outstanding,
        offload,
      );
    this.writes = laneFor('write');
    this.reads = laneFor('read');
    this.withdraw();
    offload?.start({
      prepare: () => this.prepareOffload(),
      catchUp: () => this.catchUp(),
      conclude: () => this.conclude(),
    });
    this.followReset(options, ports);
  }

  protected advance(): boolean {
    const isWriting = this.writes?.advance() === true;
    return this.reads?.advance() === true || isWriting;
  }

  protected withdraw(): void {
    this.writes?.withdraw();
    this.reads?.withdraw();
  }

  private prepareOffload(): boolean {
    const { writes, reads } = this;
    if (this.isHeld === true || (isIdle(writes) && isIdle(reads))) return false;
    return prepare(writes) === true && prepare(reads) === true;
  }

  private catchUp(): void {
    this.writes?.catchUp();
    this.reads?.catchUp();
  }

  private conclude(): boolean {
    const { writes, reads } = this;
    const lane = isIdle(writes) ? reads : isIdle(reads) ? writes : undefined;
    return lane?.conclude() === true;
  }
}

function prepare(lane: Lane | undefined): boolean {
  if (lane === undefined || (lane.isIgnored === true && lane.queue.length === 0)) return true;
  return lane.prepareOffload();
}

function isIdle(lane: Lane | undefined): boolean {
  return lane === undefined || lane.queue.length === 0;
}
