import { type Clock, Fifo } from '../../sim/index.js';
import { BusMaster, type MasterOptions } from '../bus-master.js';
import { BusPorts } from '../bus-ports.js';
import type { Kind, Request } from '../bus-request.js';
import { axiLitePins, type Handshake, type LanePins, passes, RESPONSES } from './pins.js';

export interface AxiLiteMasterOptions extends MasterOptions {
  /** How many reads, and how many writes, may be under way at once; 1 by default. */
  readonly outstanding?: number;
}

/** A channel on which the master sends: AW, W or AR. */
interface Source extends Handshake {
  readonly isData: boolean;
  /** How many requests of the queue the slave has taken from it. */
  taken: number;
  isOffered: boolean;
}

/** One direction. */
class Lane {
  readonly queue = new Fifo<Request>();
  readonly sources: Source[] = [];

  constructor(readonly pins: LanePins | undefined) {
    for (const channel of [pins?.addressChannel, pins?.dataChannel]) {
      if (!channel) continue;
      const { valid, ready } = channel;
      const isData = channel === pins?.dataChannel;
      this.sources.push({ valid, ready, isData, taken: 0, isOffered: false });
    }
  }
}

/**
 * Drives an AXI4-Lite slave. Writes keep their order, and so do reads; the two run side by side.
 * With stalls, each of the five channels holds back on its own, so data may precede its address.
 */
export class AxiLiteMaster extends BusMaster {
  private readonly writes: Lane;
  private readonly reads: Lane;
  private readonly outstanding: number;

  constructor(dut: object, prefix: string, clock: Clock, options: AxiLiteMasterOptions = {}) {
    const ports = new BusPorts(dut, prefix);
    super(prefix, clock, options);
    const { outstanding = 1 } = options;
    if (!(outstanding >= 1 && Math.floor(outstanding) === outstanding)) {
      throw new RangeError(`outstanding is a whole number of 1 or more, not ${outstanding}`);
    }
    this.outstanding = outstanding;
    const { write, read } = axiLitePins(ports);
    this.writes = new Lane(write);
    this.reads = new Lane(read);
    this.withdraw();
    this.followReset(options, ports);
  }

  protected portsFor(kind: Kind): LanePins {
    const { pins } = this.laneFor(kind);
    if (!pins) throw new TypeError(`this bus has no ports for a ${kind}`);
    return pins;
  }

  protected queueFor(kind: Kind): Fifo<Request> {
    return this.laneFor(kind).queue;
  }

  protected begin(kind: Kind): void {
    this.drive(this.laneFor(kind));
  }

  protected advance(): boolean {
    if (this.writes.queue.length > 0) this.advanceLane(this.writes);
    if (this.reads.queue.length > 0) this.advanceLane(this.reads);
    return this.writes.queue.length + this.reads.queue.length > 0;
  }

  protected withdraw(): void {
    for (const source of [...this.writes.sources, ...this.reads.sources]) {
      source.valid.value = 0;
      source.taken = 0;
      source.isOffered = false;
    }
  }

  protected awaited(kind: Kind): string {
    const open = this.laneFor(kind).sources.filter(({ taken }) => taken === 0);
    const readies = open.map(({ ready }) => ready.name).join(' and ');
    return readies || this.portsFor(kind).answerChannel.valid.name;
  }

  private laneFor(kind: Kind): Lane {
    return kind === 'read' ? this.reads : this.writes;
  }

  private advanceLane(lane: Lane): void {
    const { queue, sources } = lane;
    const pins = lane.pins as LanePins;
    (queue.first as Request).hasBegun = true;
    // An answer counts only after the edge that took the request.
    let wasTaken = true;
    for (let index = 0; index < sources.length; index++) {
      const source = sources[index];
      if (source.taken === 0) wasTaken = false;
      // The pin decides, since a callback may have offered the request at this very edge.
      if (!source.isOffered || source.valid.value === 0) continue;
      (queue.at(source.taken) as Request).hasBegun = true;
      if (source.ready.value === 0) continue;
      source.taken++;
      source.isOffered = false;
      source.valid.value = 0;
      this.stalls.scramble(source.isData ? pins.data : pins.address);
    }
    if (wasTaken && passes(pins.answerChannel)) {
      const response = pins.response?.value ?? 0;
      this.complete(
        queue,
        lane === this.reads ? pins.data.value : 0,
        response,
        RESPONSES[response],
      );
      for (let index = 0; index < sources.length; index++) sources[index].taken--;
    }
    if (queue.length > 0) this.drive(lane);
  }

  private drive(lane: Lane): void {
    const { queue, sources } = lane;
    const pins = lane.pins as LanePins;
    const allowed = Math.min(queue.length, this.outstanding);
    for (let index = 0; index < sources.length; index++) {
      const source = sources[index];
      if (source.isOffered || source.taken >= allowed || this.stalls.draw()) continue;
      source.isOffered = true;
      source.valid.value = 1;
      const request = queue.at(source.taken) as Request;
      if (source.isData) request.driveData(pins);
      else request.driveAddress(pins);
    }
    pins.answerChannel.ready.value = this.stalls.draw() ? 0 : 1;
  }
}
