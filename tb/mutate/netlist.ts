// A flat netlist of word-level cells, as Yosys writes it in JSON.

/** The number of a net, or a constant. */
export type Bit = number | '0' | '1' | 'x' | 'z';

export type Direction = 'input' | 'output' | 'inout';

export interface Cell {
  readonly type: string;
  readonly parameters?: Record<string, string | number>;
  readonly attributes: { readonly src?: string };
  readonly port_directions: Record<string, Direction>;
  readonly connections: Record<string, Bit[]>;
}

export interface Net {
  readonly bits: Bit[];
  readonly offset?: number;
  /** Such as `src`, and `init`, which has the highest bit first. */
  readonly attributes: Readonly<Partial<Record<string, string>>>;
}

export interface Netlist {
  readonly ports: Record<string, { direction: Direction; bits: Bit[] }>;
  readonly cells: Record<string, Cell>;
  readonly netnames: Record<string, Net>;
}

/** One bit of a cell's port, and what becomes of it. */
export interface Fault {
  readonly cell: string;
  readonly port: string;
  readonly bit: number;
  readonly mode: 'inv' | 'const0' | 'const1';
}

/** The width of the register that selects a fault by its id. */
export const ID_BITS = 16;
export const MAX_ID = 2 ** ID_BITS - 1;
