import type { InputSignal } from '../sim/index.js';

/** Finds a bus's ports by their prefix, in either letter case. */
export class BusPorts {
  private readonly byName: Map<string, InputSignal>;
  private readonly stem: string;

  constructor(
    dut: object,
    readonly prefix: string,
  ) {
    this.stem = prefix === '' || prefix.endsWith('_') ? prefix : `${prefix}_`;
    this.byName = new Map(Object.entries(dut).map(([name, port]) => [name.toLowerCase(), port]));
  }

  optional(name: string): InputSignal | undefined {
    const port = this.byName.get((this.stem + name).toLowerCase());
    if (port && port.width > 32) {
      throw new TypeError(`${port.name} has ${port.width} bits; this agent drives at most 32`);
    }
    return port;
  }

  required(name: string): InputSignal {
    const port = this.optional(name);
    if (port) return port;
    const similar = [...this.byName].filter(([key]) => key.endsWith(name));
    const hint = similar.length > 0 ? `; it has ${similar.map(([, p]) => p.name).join(', ')}` : '';
    throw new TypeError(`the design has no port ${this.stem}${name}${hint}`);
  }

  /** Those of the named ports that exist. */
  present(...names: string[]): InputSignal[] {
    return names.flatMap((name) => this.optional(name) ?? []);
  }
}

export function hex(value: number): string {
  return value >= 0 ? `0x${value.toString(16)}` : `${value}`;
}

/** The largest value of a port. */
export function allOnes(port: { readonly width: number }): number {
  return -1 >>> (32 - port.width);
}
