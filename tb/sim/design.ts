import type { Addon } from './kernel.js';
import type { Port, UntypedPorts } from './types.js';

/** Which of a design's builds a simulation needs. */
export interface Variant {
  readonly waves: boolean;
}

/** A compiled design. It has no state: each simulation makes a fresh instance. */
export interface Design<Ports = UntypedPorts> {
  readonly top: string;
  /** Changes with the sources, included files, parameters, defines, flags and tools. */
  readonly hash: string;
  /** Sorted by name. */
  readonly ports: readonly Port[];
  /** Never set: it only carries the type of `dut`. */
  readonly portsType?: Ports;
  /** For `simulate`: builds the variant if need be, and loads it. */
  load(variant: Variant): Promise<Addon>;
}
