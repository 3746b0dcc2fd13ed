import { type InputSignal, type Simulation, taskOf, WorkWait } from '../sim/index.js';
import { allOnes, fullStrobe, hex, type Word } from './bus-ports.js';

export interface ReadOptions {
  readonly prot?: number;
}

export interface WriteOptions extends ReadOptions {
  /** One bit per byte of the value; all bytes by default. */
  readonly strobe?: number;
}

export type Kind = 'read' | 'write';

/** The ports that carry transfers of one kind. A read has no strobe. */
export interface RequestPorts {
  readonly address: InputSignal<Word>;
  readonly prot: InputSignal | undefined;
  readonly data: InputSignal<Word>;
  readonly strobe: InputSignal | undefined;
}

/** A master, as its requests see it. */
export interface Requester {
  readonly name: string;
  needOf(request: Request): string;
}

function checkFits(value: Word, bits: number, name: string): void {
  if (typeof value === 'number' && bits <= 32 && (value << (32 - bits)) >>> (32 - bits) === value) {
    return;
  }
  const isWhole = typeof value === 'bigint' || Number.isSafeInteger(value);
  if (isWhole && value >= 0 && value < 2 ** bits) return;
  throw new RangeError(`${hex(value)} does not fit ${name}, which has ${bits} bits`);
}

/** One transfer, and the wait for its answer. */
export class Request extends WorkWait<Word | undefined> {
  declare readonly kind: Kind;
  declare readonly address: number;
  /** A clock edge has passed since it came to the front of its queue, or went on the pins. */
  declare hasBegun: boolean;
  declare private readonly master: Requester;
  declare private readonly bits: 32 | 64;
  declare private readonly value: Word;
  /** As they go on the pins. */
  declare private data: Word;
  declare private strobe: number;
  declare private prot: number;
  /** The first byte lane that it uses. */
  declare private lane: number;

  constructor(
    sim: Simulation,
    master: Requester,
    kind: Kind,
    bits: 32 | 64,
    address: number,
    value: Word,
  ) {
    super(taskOf(sim, 'a bus master'), '');
    this.master = master;
    this.kind = kind;
    this.bits = bits;
    this.address = address;
    this.value = this.data = value;
    this.strobe = this.prot = this.lane = 0;
    this.hasBegun = false;
  }

  /** Works out what goes on the pins. Throws if they cannot carry it. */
  fitTo(ports: RequestPorts, options: WriteOptions | undefined): void {
    const { address, bits, value } = this;
    const { width, name } = ports.data;
    checkFits(address, Math.min(ports.address.width, 53), ports.address.name);
    if (bits === 64 && width < 64) throw new RangeError(`${name} has ${width} bits, not 64`);
    this.prot = options?.prot ?? 0;
    if (ports.prot) checkFits(this.prot, ports.prot.width, ports.prot.name);
    else if (this.prot !== 0) throw this.noPortFor('a prot');
    if (width > 32) this.lane = (Number(address) % (width / 8)) & -(bits / 8);
    if (this.kind === 'read') return;

    if (width <= 32) {
      checkFits(value, width, name);
      this.strobe = options?.strobe ?? (ports.strobe ? allOnes(ports.strobe) : 0xf);
    } else {
      const strobe = options?.strobe ?? 2 ** (bits / 8) - 1;
      checkFits(value, bits, `the data of write${bits}`);
      checkFits(strobe, bits / 8, `the strobe of write${bits}`);
      this.data = BigInt(value) << BigInt(8 * this.lane);
      this.strobe = strobe * 2 ** this.lane;
    }
    if (ports.strobe) checkFits(this.strobe, ports.strobe.width, ports.strobe.name);
    else if (this.strobe !== fullStrobe(ports.data)) throw this.noPortFor('a strobe');
  }

  driveAddress(ports: RequestPorts): void {
    ports.address.value = this.address;
    if (ports.prot) ports.prot.value = this.prot;
  }

  driveData(ports: RequestPorts): void {
    ports.data.value = this.data;
    if (ports.strobe) ports.strobe.value = this.strobe;
  }

  /** Ends it with what the read data pins carry. */
  succeed(word: Word): void {
    if (this.kind === 'write') this.resolve(undefined);
    else if (typeof word === 'number') this.resolve(word);
    else {
      const value = BigInt.asUintN(this.bits, word >> BigInt(8 * this.lane));
      this.resolve(this.bits === 32 ? Number(value) : value);
    }
  }

  get title(): string {
    const what = this.kind === 'read' ? 'the read of' : `the write of ${hex(this.value)} to`;
    return `${what} ${hex(this.address)} on ${this.master.name}`;
  }

  override describe(): string {
    return `${this.title}, which needs ${this.master.needOf(this)}`;
  }

  private noPortFor(what: string): RangeError {
    return new RangeError(`${this.master.name} has no port for ${what}`);
  }
}
