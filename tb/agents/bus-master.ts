import {
  asCancellation,
  type Clock,
  type EdgeCallback,
  Offload,
  taskOf,
  Wait,
} from '../sim/index.js';
import type { StallOption } from './agent.js';
import { BusError } from './bus-errors.js';
import type { BusPorts } from './bus-ports.js';
import { type Direction, Request, SplitAccess } from './bus-request.js';
import type { Kind, ReadOptions, WriteOptions } from './bus-route.js';
import type { HostPort } from './host-port.js';
import { type ResetOption, ResetWatch } from './reset-watch.js';
import { Stalls } from './stalls.js';
import { type Address, bytesOf, checkedBytes, checkFits, type Word, wordOf } from './words.js';

export interface MasterOptions extends ResetOption, StallOption {}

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
    this.reset = new ResetWatch(clock.sim, (isAsserted) => this.onReset(isAsserted));
  }

  /** On a wider bus, the address chooses the byte lanes. */
  read32(address: Address, options?: ReadOptions): Promise<number> {
    return this.issue(this.reads, 32, address, 0, options);
  }

  write32(address: Address, data: number, options?: WriteOptions): Promise<void> {
    return this.issue(this.writes, 32, address, data, options);
  }

  /** One transfer, so the bus must be at least this wide. */
  read64(address: Address, options?: ReadOptions): Promise<bigint> {
    return this.issue(this.reads, 64, address, 0, options);
  }

  write64(address: Address, data: bigint | number, options?: WriteOptions): Promise<void> {
    return this.issue(this.writes, 64, address, data, options);
  }

  /** Any number of bytes from any address, in one transfer for each word of the bus. */
  read(address: Address, length: number, options?: ReadOptions): Promise<Uint8Array> {
    return this.issueBytes('read', address, length, options);
  }

  write(address: Address, bytes: ArrayLike<number>, options?: ReadOptions): Promise<void> {
    return this.issueBytes('write', address, bytes, options);
  }

  /** Acts on a rising edge; false if nothing is left to do. */
  protected abstract advance(): boolean;
  /** Takes every request off the pins. */
  protected abstract withdraw(): void;

  /** The last step of a subclass's constructor, since it may call `withdraw`. */
  protected followReset({ reset }: MasterOptions, ports: BusPorts): void {
    ports.warnOfLookalikes(this.clock.sim.log);
    this.reset.follow(reset, this.clock, ports);
  }

  /** Undefined if the kernel cannot stand in for this master. */
  protected createOffload(): Offload | undefined {
    return this.stalls.areOn ? undefined : Offload.create(this.edges, false);
  }

  private issue<T>(
    direction: Direction | undefined,
    bits: 32 | 64,
    address: Address,
    data: Word,
    options: WriteOptions | undefined,
  ): Promise<T> {
    const task = taskOf(this.clock.sim, 'a bus master');
    let request: Request | undefined;
    try {
      if (direction === undefined) throw this.noPorts();
      const placement = direction.route.place(bits, address, data, options);
      if (placement === undefined) {
        return this.issueUnaligned(direction, bits, address, data, options);
      }
      request = new Request(task, this.needOf, direction, placement, address, data);
      if (request.wait.isPending) this.enqueue(direction, request);
      return request.wait.promise as Promise<T>;
    } catch (error) {
      const wait = (request?.wait as Wait<unknown> | undefined) ?? new Wait(task, '');
      wait.reject(error);
      return wait.promise as Promise<T>;
    }
  }

  private issueUnaligned<T>(
    { route }: Direction,
    bits: 32 | 64,
    address: Address,
    data: Word,
    options: ReadOptions | undefined,
  ): Promise<T> {
    const length = route.lengthOf(bits);
    if (route.kind === 'read') return this.issueBytes('read', address, length, options, wordOf);
    checkFits(data, 8 * length, `the data of write${bits}`);
    return this.issueBytes('write', address, bytesOf(data, length), options);
  }

  private issueBytes<T>(
    kind: Kind,
    address: Address,
    content: number | ArrayLike<number>,
    options: ReadOptions | undefined,
    convert: (bytes: Uint8Array) => unknown = (bytes) => bytes,
  ): Promise<T> {
    const task = taskOf(this.clock.sim, 'a bus master');
    const access = new SplitAccess(task, kind === 'read' ? convert : () => undefined);
    try {
      const direction = kind === 'read' ? this.reads : this.writes;
      if (direction === undefined) throw this.noPorts();
      if ((options as WriteOptions)?.strobe !== undefined) {
        throw new TypeError('only write32 and write64 take a strobe');
      }
      const data = kind === 'write' ? checkedBytes(content as Uint8Array, 'write') : undefined;
      const parts = direction.route.split(address, data?.length ?? (content as number), options);
      const requests = access.requestsFor(this.needOf, direction, parts, data);
      if (access.wait.isPending) for (const request of requests) this.enqueue(direction, request);
    } catch (error) {
      access.wait.reject(error);
    }
    return access.wait.promise as Promise<T>;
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
    const { obstacle, pin } = this.reset;
    if (obstacle) return obstacle;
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
