import { hex } from '../base/hex.js';
import type { InputSignal } from '../sim/index.js';
import { allOnes, fullStrobe, type Word } from './bus-ports.js';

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

/** How a transfer lies on the pins. */
export interface Placement {
  readonly ports: RequestPorts;
  readonly bits: 32 | 64;
  readonly prot: number;
  readonly strobe: number;
  /** Where its value starts on a data port of more than 32 bits. */
  readonly shift: bigint | undefined;
}

function checkFits(value: Word, bits: number, name: string): void {
  const isWhole = typeof value === 'bigint' || Number.isSafeInteger(value);
  if (isWhole && value >= 0 && value < 2 ** bits) return;
  throw new RangeError(`${hex(value)} does not fit ${name}, which has ${bits} bits`);
}

function fitsMask(value: Word, mask: number): boolean {
  return typeof value === 'number' && (value & mask) >>> 0 === value;
}

function maskOf({ width }: InputSignal<Word>): number {
  return allOnes({ width: Math.min(width, 32) }) | 0;
}

/** The way of a master's reads, or of its writes, to the pins. */
export class Route {
  /** Shared by all words without options on a narrow bus, once the first has been checked. */
  private plain: Placement | undefined = undefined;
  private readonly addressMask: number;
  private readonly dataMask: number;

  constructor(
    readonly kind: Kind,
    readonly busName: string,
    private readonly ports: RequestPorts,
  ) {
    this.addressMask = maskOf(ports.address);
    this.dataMask = maskOf(ports.data);
  }

  /** It is for a number without options, on a bus of at most 32 bits. */
  isPlain(placement: Placement): boolean {
    return placement === this.plain;
  }

  /** Throws if the pins cannot carry the transfer. */
  place(bits: 32 | 64, address: number, value: Word, options: WriteOptions | undefined): Placement {
    const { plain } = this;
    const isUsual = plain !== undefined && bits === 32 && options === undefined;
    if (isUsual && fitsMask(address, this.addressMask) && fitsMask(value, this.dataMask)) {
      return plain;
    }
    return this.workOut(bits, address, value, options);
  }

  private workOut(bits: 32 | 64, address: number, value: Word, options?: WriteOptions): Placement {
    const { ports } = this;
    const { width, name } = ports.data;
    checkFits(address, Math.min(ports.address.width, 53), ports.address.name);
    if (bits === 64 && width < 64) throw new RangeError(`${name} has ${width} bits, not 64`);
    const prot = options?.prot ?? 0;
    if (ports.prot) checkFits(prot, ports.prot.width, ports.prot.name);
    else if (prot !== 0) throw this.noPortFor('a prot');
    const isWide = width > 32;
    const lane = isWide ? (Number(address) % (width / 8)) & -(bits / 8) : 0;
    const strobe = this.kind === 'read' ? 0 : this.strobeOf(bits, lane, value, options);
    const placement = { ports, bits, prot, strobe, shift: isWide ? BigInt(8 * lane) : undefined };
    const areNumbers = typeof address === 'number' && typeof value === 'number';
    if (!isWide && options === undefined && areNumbers) this.plain = placement;
    return placement;
  }

  private strobeOf(bits: 32 | 64, lane: number, value: Word, options?: WriteOptions): number {
    const { ports } = this;
    const { width, name } = ports.data;
    let strobe: number;
    if (width <= 32) {
      checkFits(value, width, name);
      strobe = options?.strobe ?? (ports.strobe ? allOnes(ports.strobe) : 0xf);
    } else {
      const own = options?.strobe ?? 2 ** (bits / 8) - 1;
      checkFits(value, bits, `the data of write${bits}`);
      checkFits(own, bits / 8, `the strobe of write${bits}`);
      strobe = own * 2 ** lane;
    }
    if (ports.strobe) checkFits(strobe, ports.strobe.width, ports.strobe.name);
    else if (strobe !== fullStrobe(ports.data)) throw this.noPortFor('a strobe');
    return strobe;
  }

  private noPortFor(what: string): RangeError {
    return new RangeError(`${this.busName} has no port for ${what}`);
  }
}
