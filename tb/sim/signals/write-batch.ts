import type { Kernel } from '../kernel.js';
import type { InputSignal } from '../types.js';
import { Signal } from './signal.js';

export type Constant = readonly [port: InputSignal, value: number];

/** Writes the same ports again and again, for about the price of one write. It checks no value. */
export class WriteBatch {
  private readonly kernel: Kernel;
  private readonly firstWord: number;
  private readonly secondWord: number;
  /** Pairs of a word of `staged` and its value. */
  private readonly constants: number[];
  /** Pairs of arguments for `queueWrites`. */
  private readonly groups: number[];

  private constructor(ports: readonly Signal<unknown>[], values: readonly number[]) {
    const variables = ports.length - values.length;
    this.kernel = ports[0].sim.kernel;
    this.firstWord = ports[0].stagedWord;
    this.secondWord = ports[variables - 1].stagedWord;
    this.constants = values.flatMap((value, at) => [ports[variables + at].stagedWord, value]);
    const masks = new Map<number, number>();
    for (const { index } of ports)
      masks.set(index >> 5, (masks.get(index >> 5) ?? 0) | (1 << index));
    this.groups = [...masks].flat();
  }

  /** Takes one or two variables. Undefined unless all ports are plain inputs of one design. */
  static of(variables: readonly unknown[], constants: readonly Constant[]): WriteBatch | undefined {
    const ports = [...variables, ...constants.map(([port]) => port)];
    const { sim } = ports[0] as Signal<unknown>;
    const isPlain = (port: unknown): port is Signal<unknown> =>
      port instanceof Signal && port.sim === sim && port.isPlainInput;
    const values = constants.map(([, value]) => value);
    return ports.every(isPlain) && !sim.recorder ? new WriteBatch(ports, values) : undefined;
  }

  /** With one variable, `second` is ignored. */
  write(first: number, second: number): void {
    const { kernel, constants, groups } = this;
    const { staged } = kernel;
    staged[this.secondWord] = second;
    staged[this.firstWord] = first;
    for (let at = 0; at < constants.length; at += 2) staged[constants[at]] = constants[at + 1];
    for (let at = 0; at < groups.length; at += 2) kernel.queueWrites(groups[at], groups[at + 1]);
  }
}
