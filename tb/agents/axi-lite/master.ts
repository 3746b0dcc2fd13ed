import type { Clock, InputSignal } from '../../sim/index.js';
import { BusMaster, type MasterOptions, type Request, type RequestPorts } from '../bus-master.js';
import { BusPorts } from '../bus-ports.js';

const RESPONSES = ['OKAY', 'EXOKAY', 'SLVERR', 'DECERR'];

/** A channel on which the master sends: AW, W or AR. */
interface Source {
  readonly valid: InputSignal;
  readonly ready: InputSignal;
  readonly payload: InputSignal;
  readonly isData: boolean;
  state: 'due' | 'offered' | 'taken';
}

/** One direction, which has one transfer under way at a time. */
interface Lane extends RequestPorts {
  readonly queue: Request[];
  readonly sources: readonly Source[];
  readonly answerValid: InputSignal;
  readonly answerReady: InputSignal;
  readonly response: InputSignal | undefined;
}

function source(ports: BusPorts, channel: string, payload: string): Source {
  return {
    valid: ports.required(`${channel}valid`),
    ready: ports.required(`${channel}ready`),
    payload: ports.required(channel + payload),
    isData: payload === 'data',
    state: 'taken',
  };
}

function lane(ports: BusPorts, request: string, answer: string, data: Source[]): Lane {
  const address = source(ports, request, 'addr');
  return {
    queue: [],
    sources: [address, ...data],
    address: address.payload,
    prot: ports.optional(`${request}prot`),
    data: data[0]?.payload,
    strobe: data[0] && ports.optional('wstrb'),
    answerValid: ports.required(`${answer}valid`),
    answerReady: ports.required(`${answer}ready`),
    response: ports.optional(`${answer}resp`),
  };
}

/**
 * Drives an AXI4-Lite slave. Writes keep their order, and so do reads; the two run side by side.
 * With stalls, each of the five channels holds back on its own, so data may precede its address.
 */
export class AxiLiteMaster extends BusMaster {
  private readonly writes: Lane;
  private readonly reads: Lane;
  private readonly readData: InputSignal;

  constructor(dut: object, prefix: string, clock: Clock, options: MasterOptions = {}) {
    super(prefix, clock, options);
    const ports = new BusPorts(dut, prefix);
    this.writes = lane(ports, 'aw', 'b', [source(ports, 'w', 'data')]);
    this.reads = lane(ports, 'ar', 'r', []);
    this.readData = ports.required('rdata');
    this.withdraw();
    this.followReset(options.reset);
  }

  protected portsFor(kind: Request['kind']): Lane {
    return kind === 'read' ? this.reads : this.writes;
  }

  protected queueFor(kind: Request['kind']): Request[] {
    return this.portsFor(kind).queue;
  }

  protected begin(kind: Request['kind']): void {
    const lane = this.portsFor(kind);
    for (const source of lane.sources) source.state = 'due';
    this.drive(lane);
  }

  protected advance(): boolean {
    if (this.writes.queue.length > 0) this.advanceLane(this.writes);
    if (this.reads.queue.length > 0) this.advanceLane(this.reads);
    return this.writes.queue.length + this.reads.queue.length > 0;
  }

  protected withdraw(): void {
    for (const { valid } of [...this.writes.sources, ...this.reads.sources]) valid.value = 0;
  }

  protected awaited(kind: Request['kind']): string {
    const { sources, answerValid } = this.portsFor(kind);
    const open = sources.filter(({ state }) => state !== 'taken');
    return open.map(({ ready }) => ready.name).join(' and ') || answerValid.name;
  }

  private advanceLane(lane: Lane): void {
    const request = lane.queue[0];
    request.hasBegun = true;
    // An answer counts only after the edge that took the request.
    let wasTaken = true;
    for (const source of lane.sources) {
      if (source.state !== 'taken') wasTaken = false;
      // The pin decides, since a callback may have offered the request at this very edge.
      if (source.valid.value === 0 || source.ready.value === 0) continue;
      source.state = 'taken';
      source.valid.value = 0;
      this.scramble(source.payload);
    }
    if (wasTaken && lane.answerValid.value === 1 && lane.answerReady.value === 1) {
      const response = lane.response?.value ?? 0;
      this.complete(lane.queue, this.readData.value, response, RESPONSES[response]);
      if (lane.queue.length > 0) this.begin(request.kind);
    } else {
      this.drive(lane);
    }
  }

  private drive(lane: Lane): void {
    for (const source of lane.sources) {
      if (source.state !== 'due' || this.stalls()) continue;
      source.state = 'offered';
      source.valid.value = 1;
      if (source.isData) this.driveData(lane.queue[0]);
      else this.driveAddress(lane.queue[0]);
    }
    lane.answerReady.value = this.stalls() ? 0 : 1;
  }
}
