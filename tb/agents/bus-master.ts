import type { Clock, EdgeCallback, InputSignal, Random, ResetPin } from '../sim/index.js';
import { BusError } from './bus-errors.js';
import { allOnes, hex } from './bus-ports.js';
import type { HostPort } from './host-port.js';
import { ResetWatch } from './reset-watch.js';

export interface MasterOptions {
  /** The chance that a channel holds back in a cycle: from 0, the default, to below 1. */
  readonly stall?: number;
  /** By default the first pin that `clock.reset` drives. */
  readonly reset?: ResetPin;
}

export interface ReadOptions {
  readonly prot?: number;
}

export interface WriteOptions extends ReadOptions {
  /** One bit per byte; all bytes by default. */
  readonly strobe?: number;
}

/** The ports that carry a request of one kind. A read has no data or strobe. */
export interface RequestPorts {
  readonly address: InputSignal;
  readonly prot: InputSignal | undefined;
  readonly data?: InputSignal;
  readonly strobe?: InputSignal | undefined;
}

export interface Request {
  readonly kind: 'read' | 'write';
  readonly address: number;
  readonly data: number;
  readonly strobe: number;
  readonly prot: number;
  /** A clock edge has passed since it came to the front of its queue. */
  hasBegun: boolean;
  resolve(data: number): void;
  reject(error: Error): void;
}

function checkFits(value: number, port: InputSignal): void {
  if (Number.isInteger(value) && value >= 0 && value <= allOnes(port)) return;
  throw new RangeError(`${hex(value)} does not fit ${port.name}, which has ${port.width} bits`);
}

/**
 * What bus masters share: promises, queues and reset. A transfer that is issued during reset waits
 * for its release. One that a reset cuts short rejects: it may or may not have taken effect.
 */
export abstract class BusMaster implements HostPort {
  protected readonly random: Random;
  protected readonly stall: number;
  private readonly edges: EdgeCallback;
  private readonly reset: ResetWatch;
  /** In reset, or no clock edge has seen its release yet. */
  private isHeld = false;

  protected constructor(
    private readonly name: string,
    private readonly clock: Clock,
    { stall = 0 }: MasterOptions,
  ) {
    if (!(stall >= 0 && stall < 1)) {
      throw new RangeError(`stall is a probability from 0 to below 1, not ${stall}`);
    }
    this.stall = stall;
    this.random = clock.sim.random.fork(`bus master ${name}`);
    this.edges = clock.onRising(() => this.onEdge());
    this.reset = new ResetWatch(clock, (isAsserted) => this.onReset(isAsserted));
  }

  read32(address: number, options?: ReadOptions): Promise<number> {
    return this.issue('read', address, 0, options);
  }

  write32(address: number, data: number, options?: WriteOptions): Promise<void> {
    return this.issue('write', address, data, options) as Promise<unknown> as Promise<void>;
  }

  protected abstract portsFor(kind: Request['kind']): RequestPorts;
  /** The first of a queue is the transfer under way. */
  protected abstract queueFor(kind: Request['kind']): Request[];
  /** Starts the first transfer of a queue, between edges. */
  protected abstract begin(kind: Request['kind']): void;
  /** Acts on a rising edge; false if nothing is left to do. */
  protected abstract advance(): boolean;
  /** Takes every request off the pins. */
  protected abstract withdraw(): void;
  /** What the transfer under way waits for. */
  protected abstract awaited(kind: Request['kind']): string;

  /** The last step of a subclass's constructor, since it may call `withdraw`. */
  protected followReset(pin: ResetPin | undefined): void {
    this.reset.follow(pin);
  }

  protected stalls(): boolean {
    return this.stall > 0 && this.random.chance(this.stall);
  }

  protected driveAddress({ kind, address, prot }: Request): void {
    const ports = this.portsFor(kind);
    ports.address.value = address;
    if (ports.prot) ports.prot.value = prot;
  }

  protected driveData({ kind, data, strobe }: Request): void {
    const ports = this.portsFor(kind);
    if (ports.data) ports.data.value = data;
    if (ports.strobe) ports.strobe.value = strobe;
  }

  /** With stalls on, idle pins carry noise, which shows up a slave that samples them late. */
  protected scramble(port: InputSignal): void {
    if (this.stall > 0) port.value = (this.random.uint32() & allOnes(port)) >>> 0;
  }

  /** Ends the first transfer of a queue. */
  protected complete(queue: Request[], data: number, response: number, meaning: string): void {
    const request = queue.shift() as Request;
    if (response === 0) request.resolve(request.kind === 'read' ? data : (undefined as never));
    else request.reject(new BusError(`${this.describe(request)} got ${meaning}`, response));
  }

  private issue(
    kind: Request['kind'],
    address: number,
    data: number,
    options: WriteOptions | undefined,
  ): Promise<number> {
    const queue = this.queueFor(kind);
    let request: Request;
    const description = () => {
      const turn = queue[0] === request ? this.awaited(kind) : 'its turn';
      return `${this.describe(request)}, which needs ${this.isHeld ? 'the end of reset' : turn}`;
    };
    return this.clock.sim.wait<number>(description, (resolve, reject) => {
      const ports = this.portsFor(kind);
      const strobe = options?.strobe ?? (ports.strobe ? allOnes(ports.strobe) : 0xf);
      const prot = options?.prot ?? 0;
      checkFits(address, ports.address);
      if (ports.data) checkFits(data, ports.data);
      this.checkOptional('strobe', strobe, 0xf, ports.strobe);
      this.checkOptional('prot', prot, 0, ports.prot);
      request = { kind, address, data, strobe, prot, hasBegun: false, resolve, reject };
      if (queue.push(request) > 1 || this.isHeld) return;
      this.begin(kind);
      this.edges.enable();
    });
  }

  private checkOptional(name: string, value: number, implied: number, port?: InputSignal): void {
    if (port) checkFits(value, port);
    else if (value !== implied) throw new RangeError(`${this.name} has no port for a ${name}`);
  }

  private onEdge(): void {
    if (!this.isHeld) {
      if (!this.advance()) this.edges.disable();
      return;
    }
    this.isHeld = false;
    for (const kind of ['read', 'write'] as const) {
      if (this.queueFor(kind)[0]?.kind === kind) this.begin(kind);
    }
  }

  private onReset(isAsserted: boolean): void {
    if (!isAsserted) {
      this.edges.enable();
      return;
    }
    this.isHeld = true;
    this.edges.disable();
    this.withdraw();
    for (const queue of [this.queueFor('write'), this.queueFor('read')]) {
      if (!queue[0]?.hasBegun) continue;
      const request = queue.shift() as Request;
      request.reject(new BusError(`${this.describe(request)} was cut short by a reset`));
    }
  }

  private describe({ kind, address, data }: Request): string {
    const what = kind === 'read' ? 'the read of' : `the write of ${hex(data)} to`;
    return `${what} ${hex(address)} on ${this.name}`;
  }
}
