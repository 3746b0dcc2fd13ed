import { hex } from '../base/hex.js';
import type { InputSignal, OutputSignal, ResetPin } from '../sim/index.js';

/** The value of an address or data port: a number up to 32 bits, a bigint above. */
export type Word = number | bigint;

const DIRECTION_SUFFIXES = ['', '_i', '_o'];

/** Finds a bus's ports by their prefix, in either letter case. */
export class BusPorts {
  private readonly byName: Map<string, InputSignal>;
  private readonly stem: string;

  constructor(
    dut: object,
    readonly prefix: string,
  ) {
    if (typeof prefix !== 'string') {
      throw new TypeError("a bus agent takes dut, a prefix such as 's_axi' or '', and a clock");
    }
    this.stem = prefix === '' || prefix.endsWith('_') ? prefix : `${prefix}_`;
    this.byName = new Map(Object.entries(dut).map(([name, port]) => [name.toLowerCase(), port]));
  }

  optional<T extends Word = number>(name: string): InputSignal<T> | undefined {
    for (const stem of [this.stem, this.stem.slice(0, -1)]) {
      for (const suffix of DIRECTION_SUFFIXES) {
        const port = this.byName.get((stem + name + suffix).toLowerCase());
        if (port) return port as InputSignal<Word> as InputSignal<T>;
      }
    }
    return undefined;
  }

  required<T extends Word = number>(name: string): InputSignal<T> {
    this.demand([name]);
    return this.optional<T>(name) as InputSignal<T>;
  }

  /** Throws an error that lists all of the named ports that are missing. */
  demand(names: readonly string[]): void {
    const missing = names.filter((name) => !this.optional(name));
    if (missing.length === 0) return;
    const similar = [...this.byName].filter(([key]) => key.includes(missing[0]));
    const hint = similar.length > 0 ? `; it has ${similar.map(([, p]) => p.name).join(', ')}` : '';
    const list = missing.map((name) => this.stem + name).join(', ');
    throw new TypeError(`the design has no port ${list}${hint}`);
  }

  /** The bus's own reset or the design's only one, if its name tells its polarity. */
  resetByName(): ResetPin | undefined {
    const resets = [...this.byName].filter(
      ([name, { width }]) => width === 1 && /(^|_)[ahnps]?(rst|reset)/.test(name),
    );
    const own = resets.filter(([name]) => name.startsWith(this.stem.toLowerCase()));
    const [only, second] = own.length > 0 ? own : resets;
    if (!only || second) return undefined;
    const [name, signal] = only;
    if (/(rst|reset)_?n(_?i)?$|(^|_)n_?(rst|reset)$/.test(name)) return { signal, activeLow: true };
    return /(rst|reset)(_i)?$/.test(name) ? { signal, activeLow: false } : undefined;
  }
}

/** The largest value of a port of up to 32 bits. */
export function allOnes(port: { readonly width: number }): number {
  return -1 >>> (32 - port.width);
}

/** The strobe of a whole word; 0xf on a bus of 32 bits or fewer. */
export function fullStrobe(data: { readonly width: number }): number {
  return data.width <= 32 ? 0xf : 2 ** (data.width / 8) - 1;
}

export function addressOn({ name, value }: OutputSignal<Word>): number {
  if (typeof value === 'number') return value;
  if (value <= Number.MAX_SAFE_INTEGER) return Number(value);
  throw new RangeError(`${name} is ${hex(value)}, but agents take addresses below 2^53`);
}

/** Refuses data ports that are wide and not made of whole 64-bit words. */
export function checkDataWidth({ name, width }: OutputSignal<Word>): void {
  if (width <= 32 || [64, 128, 256].includes(width)) return;
  throw new TypeError(`${name} has ${width} bits; a bus has up to 32, or 64, 128 or 256`);
}
