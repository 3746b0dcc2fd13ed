import type { Clock, EdgeCallback, Fifo } from '../sim/index.js';
import { BusError } from './bus-errors.js';
import type { BusPorts, Word } from './bus-ports.js';
import {
  type Kind,
  type ReadOptions,
  Request,
  type Requester,
  type RequestPorts,
  type WriteOptions,
} from './bus-request.js';
import type { HostPort } from './host-port.js';
import { type ResetOption, ResetWatch } from './reset-watch.js';
import { Stalls } from './stalls.js';

export interface MasterOptions extends ResetOption {
  /** The chance that a channel holds back in a cycle: from 0, the default, to below 1. */
  readonly stall?: number;
}

/**
 * What bus masters share: promises, queues and reset. A transfer that is issued during reset waits
 * for its release. One that a reset cuts short rejects: it may or may not have taken effect.
 */
export abstract class BusMaster implements HostPort {
  protected readonly stalls: Stalls;
  private readonly requester: Requester;
  private readonly edges: EdgeCallback;
  private readonly reset: ResetWatch;
  /** In reset, or no clock edge has seen its release yet. */
  private isHeld = false;

  protected constructor(
    prefix: string,
    private readonly clock: Clock,
    { stall }: MasterOptions,
  ) {
    this.stalls = new Stalls(clock.sim.random.fork(`bus master ${prefix}`), stall);
    this.requester = { name: prefix || 'the bus', needOf: (request) => this.needOf(request) };
    this.edges = clock.onRising(() => this.onEdge());
    this.reset = new ResetWatch(clock, (isAsserted) => this.onReset(isAsserted));
  }

  /** On a wider bus, the address chooses the byte lanes. */
  read32(address: number, options?: ReadOptions): Promise<number> {
    return this.issue('read', 32, address, 0, options);
  }

  write32(address: number, data: number, options?: WriteOptions): Promise<void> {
    return this.issue('write', 32, address, data, options);
  }

  /** One transfer, so the bus must be at least this wide. */
  read64(address: number, options?: ReadOptions): Promise<bigint> {
    return this.issue('read', 64, address, 0, options);
  }

  write64(address: number, data: bigint | number, options?: WriteOptions): Promise<void> {
    return this.issue('write', 64, address, data, options);
  }

  /** Throws if the bus cannot carry such transfers. */
  protected abstract portsFor(kind: Kind): RequestPorts;
  /** The first of a queue is the oldest transfer under way. */
  protected abstract queueFor(kind: Kind): Fifo<Request>;
  /** Starts the first transfer of a queue, between edges. */
  protected abstract begin(kind: Kind): void;
  /** Acts on a rising edge; false if nothing is left to do. */
  protected abstract advance(): boolean;
  /** Takes every request off the pins. */
  protected abstract withdraw(): void;
  /** What the oldest transfer waits for. */
  protected abstract awaited(kind: Kind): string;

  /** The last step of a subclass's constructor, since it may call `withdraw`. */
  protected followReset({ reset }: MasterOptions, ports: BusPorts): void {
    this.reset.follow(reset, ports);
  }

  /** Ends the first transfer of a queue. */
  protected complete(queue: Fifo<Request>, data: Word, response: number, meaning: string): void {
    const request = queue.shift() as Request;
    if (response === 0) request.succeed(data);
    else request.raise(new BusError(`${request.title} got ${meaning}`, response));
  }

  private issue<T>(
    kind: Kind,
    bits: 32 | 64,
    address: number,
    data: Word,
    options: WriteOptions | undefined,
  ): Promise<T> {
    const request = new Request(this.clock.sim, this.requester, kind, bits, address, data);
    try {
      request.fitTo(this.portsFor(kind), options);
      const queue = this.queueFor(kind);
      if (request.isPending) queue.push(request);
      if (request.isPending && queue.length === 1 && !this.isHeld) {
        this.begin(kind);
        this.edges.enable();
      }
    } catch (error) {
      request.reject(error);
    }
    return request.promise as Promise<T>;
  }

  private needOf(request: Request): string {
    const { isAsserted, isGuess, pin } = this.reset;
    const guess = isGuess ? ' (chosen by its name; see the option "reset")' : '';
    if (isAsserted) return `the end of reset on ${pin?.signal.name}${guess}`;
    if (this.isHeld || !this.clock.isRunning) return 'a clock edge';
    if (this.queueFor(request.kind).first !== request) return 'its turn';
    const hint = pin ? '' : ' (the master knows of no reset pin)';
    return this.awaited(request.kind) + hint;
  }

  private onEdge(): void {
    if (!this.isHeld) {
      if (!this.advance()) this.edges.disable();
      return;
    }
    this.isHeld = false;
    for (const kind of ['read', 'write'] as const) {
      if (this.queueFor(kind).first?.kind === kind) this.begin(kind);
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
      while (queue.first?.hasBegun) {
        const request = queue.shift() as Request;
        request.raise(new BusError(`${request.title} was cut short by a reset`));
      }
    }
  }
}
