import { hex } from '../base/hex.js';
import { type Fifo, type RunningTask, Wait, type Work } from '../sim/index.js';
import { BusError } from './bus-errors.js';
import type { Word } from './bus-ports.js';
import type { Placement, Route } from './bus-route.js';

/** A master's reads, or its writes. */
export interface Direction {
  readonly route: Route;
  /** Its first is the oldest transfer under way. Both directions may have the same. */
  readonly queue: Fifo<Request>;
  /** Starts the first transfer of the queue, between edges. */
  begin(): void;
  /** What the oldest transfer waits for. */
  awaited(): string;
}

/** One transfer. It is not itself a `Wait`, since V8 is slow to construct a subclass. */
export class Request implements Work {
  declare readonly wait: Wait<Word | undefined>;
  declare readonly direction: Direction;
  /** A clock edge has passed since it came to the front of its queue, or went on the pins. */
  declare hasBegun: boolean;
  declare private readonly needOf: (request: Request) => string;
  declare readonly address: number;
  declare readonly value: Word;
  declare readonly placement: Placement;

  constructor(
    task: RunningTask,
    needOf: (request: Request) => string,
    direction: Direction,
    placement: Placement,
    address: number,
    value: Word,
  ) {
    this.needOf = needOf;
    this.direction = direction;
    this.placement = placement;
    this.address = address;
    this.value = value;
    this.hasBegun = false;
    this.wait = new Wait(task, this);
  }

  describe(): string {
    return `${this.title}, which needs ${this.needOf(this)}`;
  }

  driveAddress(): void {
    const { ports, prot } = this.placement;
    ports.address.value = this.address;
    if (ports.prot !== undefined) ports.prot.value = prot;
  }

  driveData(): void {
    const { ports, strobe, shift } = this.placement;
    ports.data.value = shift === undefined ? this.value : BigInt(this.value) << shift;
    if (ports.strobe !== undefined) ports.strobe.value = strobe;
  }

  /** Ends it with what the read data pins carry; with nothing for a write. */
  succeed(word: Word | undefined): void {
    this.wait.resolve(typeof word === 'bigint' ? this.partOf(word) : word);
  }

  fail(response: number, meaning: string): void {
    this.wait.raise(new BusError(`${this.title} got ${meaning}`, response));
  }

  get title(): string {
    const { kind, busName } = this.direction.route;
    const what = kind === 'read' ? 'the read of' : `the write of ${hex(this.value)} to`;
    return `${what} ${hex(this.address)} on ${busName}`;
  }

  private partOf(word: bigint): Word {
    const { bits, shift = 0n } = this.placement;
    const value = BigInt.asUintN(bits, word >> shift);
    return bits === 32 ? Number(value) : value;
  }
}
