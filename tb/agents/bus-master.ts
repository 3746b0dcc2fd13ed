import {
  asCancellation,
  type Clock,
  type EdgeCallback,
  type OffloadedMaster,
  offloadHandshakes,
  taskOf,
  Wait,
} from '../sim/index.js';
import { BusError } from './bus-errors.js';
import type { BusPorts, Word } from './bus-ports.js';
import { type Direction, Request } from './bus-request.js';
import type { ReadOptions, WriteOptions } from './bus-route.js';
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
  protected readonly name: string;
  protected readonly stalls: Stalls;
  /** Undefined if the bus has no ports for them. */
  protected abstract readonly writes: Direction | undefined;
  protected abstract readonly reads: Direction | undefined;
  private readonly edges: EdgeCallback;
  private readonly reset: ResetWatch;
  /** In reset, or no clock edge has seen its release yet. */
  protected isHeld = false;

  protected constructor(
    prefix: string,
    private readonly clock: Clock,
    { stall }: MasterOptions,
  ) {
    this.stalls = new Stalls(clock.sim.random.fork(`bus master ${prefix}`), stall);
    this.name = prefix || 'the bus';
    this.edges = clock.onRising(() => this.onEdge());
    this.reset = new ResetWatch(clock, (isAsserted) => this.onReset(isAsserted));
  }

  /** On a wider bus, the address chooses the byte lanes. */
  read32(address: number, options?: ReadOptions): Promise<number> {
    return this.issue(this.reads, 32, address, 0, options);
  }

  write32(address: number, data: number, options?: WriteOptions): Promise<void> {
    return this.issue(this.writes, 32, address, data, options);
  }

  /** One transfer, so the bus must be at least this wide. */
  read64(address: number, options?: ReadOptions): Promise<bigint> {
    return this.issue(this.reads, 64, address, 0, options);
  }

  write64(address: number, data: bigint | number, options?: WriteOptions): Promise<void> {
    return this.issue(this.writes, 64, address, data, options);
  }

  /** Acts on a rising edge; false if nothing is left to do. */
  protected abstract advance(): boolean;
  /** Takes every request off the pins. */
  protected abstract withdraw(): void;

  /** The last step of a subclass's constructor, since it may call `withdraw`. */
  protected followReset({ reset }: MasterOptions, ports: BusPorts): void {
    this.reset.follow(reset, ports);
  }

  protected offloadEdges(master: OffloadedMaster): void {
    offloadHandshakes(this.edges, master);
  }

  private issue<T>(
    direction: Direction | undefined,
    bits: 32 | 64,
    address: number,
    data: Word,
    options: WriteOptions | undefined,
  ): Promise<T> {
    const task = taskOf(this.clock.sim, 'a bus master');
    let request: Request | undefined;
    try {
      if (direction === undefined) throw this.noPorts();
      const placement = direction.route.place(bits, address, data, options);
      request = new Request(task, this.needOf, direction, placement, address, data);
      if (request.wait.isPending) this.enqueue(direction, request);
      return request.wait.promise as Promise<T>;
    } catch (error) {
      const wait = request?.wait ?? new Wait(task, '');
      wait.reject(error);
      return wait.promise as Promise<T>;
    }
  }

  private enqueue(direction: Direction, request: Request): void {
    const { queue } = direction;
    queue.push(request);
    if (queue.length > 1 || this.isHeld) return;
    direction.begin();
    this.edges.enable();
  }

  private noPorts(): TypeError {
    return new TypeError(`this bus has no ports for a ${this.reads ? 'write' : 'read'}`);
  }

  private readonly needOf = (request: Request): string => {
    const { isAsserted, isGuess, pin } = this.reset;
    const guess = isGuess ? ' (chosen by its name; see the option "reset")' : '';
    if (isAsserted) return `the end of reset on ${pin?.signal.name}${guess}`;
    if (this.isHeld || !this.clock.isRunning) return 'a clock edge';
    if (request.direction.queue.first !== request) return 'its turn';
    const hint = pin ? '' : ' (the master knows of no reset pin)';
    return request.direction.awaited() + hint;
  };

  private onEdge(): void {
    if (!this.isHeld) {
      if (!this.advance()) this.edges.disable();
      return;
    }
    this.isHeld = false;
    for (const direction of [this.reads, this.writes]) {
      if (direction && direction.queue.first?.direction === direction) direction.begin();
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
    for (const queue of [this.writes?.queue, this.reads?.queue]) {
      while (queue?.first?.hasBegun) {
        const request = queue.shift() as Request;
        const error = new BusError(`${request.title} was cut short by a reset`);
        request.wait.raise(asCancellation(error));
      }
    }
  }
}
