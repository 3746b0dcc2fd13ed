import { type Fifo, type RunningTask, Wait } from '../sim/index.js';
import { BusError } from './bus-errors.js';
import { hex, type Word } from './bus-ports.js';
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

/** One transfer, and the wait for its answer. */
export class Request extends Wait<Word | undefined> {
  declare readonly direction: Direction;
  /** A clock edge has passed since it came to the front of its queue, or went on the pins. */
  declare hasBegun: boolean;
  declare private readonly address: number;
  declare private readonly value: Word;
  declare private readonly placement: Placement;

  /** `describe` is shared by all requests of a master, which saves a closure each. */
  constructor(
    task: RunningTask,
    describe: (this: Request) => string,
    direction: Direction,
    placement: Placement,
    address: number,
    value: Word,
  ) {
    super(task, describe);
    this.direction = direction;
    this.placement = placement;
    this.address = address;
    this.value = value;
    this.hasBegun = false;
  }

  override get isWork(): boolean {
    return true;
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
    this.resolve(typeof word === 'bigint' ? this.partOf(word) : word);
  }

  fail(response: number, meaning: string): void {
    this.raise(new BusError(`${this.title} got ${meaning}`, response));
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
